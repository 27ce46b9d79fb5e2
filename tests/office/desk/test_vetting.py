from datetime import datetime, time, timedelta
from email.utils import parseaddr

import pytest

from daugia.rules.moments import VIETNAM
from tests.office.desk.test_ballots import text_of
from tests.support.conduct import CONSENTS, PNG, details, online, person
from tests.support.world import file
from tests.web.tab import Tab, as_staff

DOSSIER = {"dossier": [file("ho-so.pdf", b"%PDF-1.4\n%%EOF")]}


@pytest.fixture
def world(make_world):
    world = make_world("construction-lot")
    on(world, world.terms.vetting.opens)
    return world


def on(world, day):
    world.now = datetime.combine(day, time(9), VIETNAM)


def apply(world, decision=None, **changes):
    made = world.do("apply", person(**changes) | DOSSIER | CONSENTS)
    if decision:
        world.do("decide", {"decision": decision, "reason": "Lý do của hội đồng"}, code=made["code"])
    return made


def test_only_the_accepted_may_register_and_only_as_themselves(world):
    accepted, refused = apply(world, "accepted", identity_number="001190005555"), apply(world, "refused")
    world.at("registration_opens")
    own = online(identity_number="001190005555", quantity=None, lots=1)

    assert world.refusal("register", own) == ["office.vetted_only"]
    assert world.refusal("register_vetted", own, token=refused["token"]) == ["office.not_vetted"]
    assert world.refusal("register_at_desk", details(quantity=None, lots=1, signed=True)) == [
        "office.not_vetted"
    ]
    made = world.do("register_vetted", own, token=accepted["token"])
    assert world.page(made)["shares"] == world.terms.offer.lot_size


def test_an_applicant_is_asked_for_more_and_gets_the_decision_with_its_reason(world):
    made = apply(world, "more_needed")
    assert "Lý do của hội đồng" in world.mailed()[-1].get_content()

    world.do("own_supplement", {"dossier": [file("them.pdf", b"%PDF-1.5\n%%EOF")]}, token=made["token"])
    seen = world.do("applicant", token=made["token"])
    assert (seen["stage"], len(seen["papers"])) == ("submitted", 2)

    world.do("decide", {"decision": "refused", "reason": "Thiếu vốn chủ sở hữu"}, code=made["code"])
    assert "Thiếu vốn chủ sở hữu" in text_of(world.do("own_decision", token=made["token"]))
    assert world.refusal("own_supplement", DOSSIER, token=made["token"]) == ["office.already_decided"]


def test_every_applicant_who_is_still_in_hears_of_a_cancellation_once(world):
    addresses = [f"ho-so-{number}@example.com" for number in range(85)]
    for address in addresses:
        apply(world, email=address)
    apply(world, "refused")
    world.mailed()

    world.do("cancel_auction", {"reason": "Bên bán rút hồ sơ"})

    assert sorted(parseaddr(each["To"])[1] for each in world.mailed()) == sorted(addresses)


def test_the_list_names_the_accepted_once_every_application_is_decided(world):
    apply(world, "accepted", name="Công ty Được Chọn")
    waiting = apply(world, name="Công ty Bị Loại")
    assert world.refusal("publish_vetted") == ["office.applications_still_open"]
    on(world, world.terms.vetting.closes + timedelta(days=1))
    assert world.refusal("apply", person() | DOSSIER | CONSENTS) == ["office.applications_closed"]
    assert world.refusal("publish_vetted") == ["office.applications_undecided"]

    world.do("decide", {"decision": "refused", "reason": "Thiếu hồ sơ"}, code=waiting["code"])
    world.do("publish_vetted")
    world.work("site")

    page = world.send("GET", "/auctions/construction-lot/").text
    assert "Công ty Được Chọn" in page and "Công ty Bị Loại" not in page


@pytest.mark.parametrize("page", ["", "/decide"])
def test_the_council_reads_the_dossier_beside_the_criteria(make_world, page):
    world = make_world("construction-lot", vetting={"criteria": ["Có lãi ba năm liền"]})
    on(world, world.terms.vetting.opens)
    made = world.do("apply", person(dossier=[*DOSSIER["dossier"], file("bctc.png", PNG)]) | CONSENTS)

    tab = Tab(world, f"/console/auctions/{world.terms.id}/applications/{made['code']}{page}", "vi")

    assert "Có lãi ba năm liền" in tab.text("criteria")
    papers = tab.page.xpath('//*[@id="dossier"]//*[self::img or self::iframe]/@src')
    assert [world.send("GET", each, headers=as_staff(world)).body[:4] for each in papers] == [
        b"%PDF",
        PNG[:4],
    ]


def test_a_decision_made_beside_the_dossier_is_refused_there_or_goes_on_to_its_review(world):
    tab = Tab(world, f"/console/auctions/{world.terms.id}/applications/{apply(world)['code']}/decide")

    assert tab.send(decision="accepted").status == 422 and "ho-so.pdf" in tab.text("dossier")
    assert tab.send(reason="Đạt").status == 200 and "Đạt" in tab.text("review")
