"""What a reader on a phone sees first, and what travels with a link."""

import re
from datetime import timedelta

import pytest
from icalendar import Calendar
from lxml import html

from tests.support.browser import scrolls_sideways
from tests.support.conduct import PNG
from tests.support.world import ORIGIN, file

# The amounts whose figures stand on more than one line.
BROKEN_AMOUNTS = r"""() => {
  const found = [], texts = document.createTreeWalker(document.querySelector("#main"), NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    for (const amount of texts.currentNode.data.matchAll(/\d{1,3}([.,]\d{3})+/g)) {
      const range = new Range();
      range.setStart(texts.currentNode, amount.index);
      range.setEnd(texts.currentNode, amount.index + amount[0].length);
      if (range.getClientRects().length > 1) found.push(amount[0]);
    }
  }
  return found;
}"""


@pytest.fixture
def built(make_world):
    world = make_world(company={"charter_capital": 25_000_000_000, "business": "Sản xuất gạch, ngói"})
    world.do(
        "attach", {"file": file("cbtt.png", PNG), "attachment_kind": "disclosure", "title": "Bản công bố"}
    )
    world.work("site")
    return world


def test_the_page_leads_with_the_company_its_part_and_the_disclosure_and_a_link_has_a_picture(built):
    page = html.fromstring(built.send("GET", "/auctions/brickworks/").text)

    (top,) = page.find_class("lede")
    assert all(
        each in top.text_content() for each in ("Sản xuất gạch, ngói", "13,49%", "bản công bố thông tin")
    )
    (image,) = page.xpath('//meta[@property="og:image"]/@content')
    assert built.send("GET", image.removeprefix(ORIGIN)).body.startswith(b"\x89PNG")
    assert "337.220 cổ phần" in page.xpath('//meta[@property="og:description"]/@content')[0]


def test_other_pages_may_read_the_open_data_and_nothing_private(built):
    assert built.send("GET", "/auctions.json").header("Access-Control-Allow-Origin") == "*"
    assert built.ask("home").header("Access-Control-Allow-Origin") is None


def test_each_deadline_in_the_calendar_has_alarms(built):
    events = Calendar.from_ical(built.send("GET", "/auctions/brickworks/calendar.ics").body).events

    alarmed = {each["uid"].split(".")[1].partition("@")[0]: each.walk("VALARM") for each in events}

    assert {name for name in alarmed if alarmed[name]} == {
        "registration_closes",
        "ballots_close",
        "payment_closes",
    }
    assert [each["trigger"].dt for each in alarmed["ballots_close"]] == [
        timedelta(days=-3),
        timedelta(days=-1),
    ]


@pytest.mark.browser
def test_the_days_left_are_counted_in_vietnam(phone):
    phone.goto("/auctions/open/")
    left = phone.locator(".status:not([hidden]) .left")
    end = int(left.get_attribute("data-left"))

    for hours, said in ((72, "Còn 3 ngày"), (24, "Còn đến ngày mai"), (1, "Hôm nay là ngày cuối")):
        phone.clock.set_fixed_time((end - hours * 3_600_000) // 1000)
        phone.reload()
        assert phone.locator(f'.status [data-left="{end}"]').first.text_content() == said


@pytest.mark.browser
def test_a_short_form_of_a_name_finds_it_and_a_lot_is_labelled(phone):
    for typed in ("ctcp xay dung", "cty cp xay dung"):
        phone.goto(f"/search/?q={typed}")
        phone.locator("#found a", has_text="Công ty Cổ phần Xây dựng").first.click()
        assert re.search("Bán (cả|theo) lô", phone.locator(".tags").inner_text())


@pytest.mark.browser
def test_the_chart_comes_before_the_figures_on_a_phone(phone):
    phone.goto("/auctions/settled/results/")

    assert phone.locator("#demand").bounding_box()["y"] < phone.locator("#summary").bounding_box()["y"]


@pytest.mark.browser
@pytest.mark.parametrize(
    "path", ["/", "/archive/", "/auctions/open/", "/auctions/lot/", "/auctions/settled/results/"]
)
def test_at_twice_the_text_size_nothing_overflows_and_no_amount_breaks(phone, path):
    phone.goto(path)
    phone.evaluate("document.documentElement.style.setProperty('font-size', '200%', 'important')")

    assert not scrolls_sideways(phone) and phone.evaluate(BROKEN_AMOUNTS) == []
