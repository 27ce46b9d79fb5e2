"""The desk's repeated work, with every click and key counted."""

from dataclasses import replace
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from daugia.office.accounts import passwords
from daugia.records.staff import Staff
from daugia.web.transfers import INLINE_BYTES
from tests.support.conduct import PNG, details
from tests.support.servers import served_world
from tests.support.world import file

pytestmark = pytest.mark.browser
ROOT = "/console/auctions/brickworks"


def waiting(world, count, **changes):
    made = []
    for _ in range(count):
        world.now += timedelta(seconds=1)
        made.append(world.register(**{"papers_identity": [file("cccd.png", PNG)]} | changes)["code"])
    return made


def statuses(world):
    return world.do("registrations")["statuses"]


class Hand:
    """Counts what a person does."""

    def __init__(self, visitor):
        self.page, self.actions = visitor.page, 0

    def tick(self, selector):
        self.page.locator(selector).check()
        self.actions += 1

    def press(self, name):
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=name, exact=True).click()
        self.actions += 1

    def key(self, key):
        with self.page.expect_navigation():
            self.page.keyboard.press(key)
        self.actions += 1


def test_reviewing_takes_one_action_each_with_the_papers_beside_the_details(world, visit):
    scan = file("cccd.pdf", world.do("document", name="registration_form.pdf"))
    codes = waiting(world, 1, papers_identity=[file("truoc.png", PNG), scan]) + waiting(world, 2)
    with served_world(world) as url:
        desk = visit(url).with_token(world.token("desk")).open(f"{ROOT}/registrations")
        hand = Hand(desk.follow("review_queue").sees(codes[0]).inspect("review"))
        facts, paper = (desk.page.locator(each).first.bounding_box() for each in (".beside dl", ".paper img"))
        assert paper["x"] > facts["x"] + facts["width"]
        framed = desk.context.request.get(desk.page.locator(".paper iframe").get_attribute("src")).headers
        assert (
            framed["content-disposition"].startswith("inline") and framed["x-frame-options"] == "SAMEORIGIN"
        )

        hand.press("Chấp nhận hồ sơ")
        desk.sees(codes[1])
        hand.key("s")
        desk.sees(codes[2])
        hand.key("a")
        desk.sees("Còn 1 hồ sơ")

    assert hand.actions == 3 and (statuses(world)["accepted"], statuses(world)["submitted"]) == (2, 1)


@pytest.mark.parametrize("lapses", ["the session", "the file's address"])
def test_a_paper_that_cannot_be_shown_says_what_to_do(world, visit, lapses):
    scan = b"%PDF-1.4\n" + b"0" * INLINE_BYTES + b"\n%%EOF"
    waiting(world, 1, papers_identity=[file("cccd.pdf", scan)])
    with served_world(world) as url:
        gateway = world.gateway

        def late(environ, respond):
            if lapses == "the session" and "framed" in environ["QUERY_STRING"]:
                environ["HTTP_COOKIE"] = ""
            elif environ["PATH_INFO"] == "/api/transfers":
                world.now += timedelta(hours=1)
            return gateway(environ | {"HTTP_ACCEPT_LANGUAGE": "en-US"}, respond)

        world.gateway = late
        desk = visit(url).with_token(world.token("desk")).open(f"{ROOT}/registrations").follow("review_queue")

        expect(desk.page.frame_locator(".paper iframe").locator("body")).to_contain_text("Hãy tải lại trang")


@pytest.mark.parametrize("scripts", [True, False])
def test_a_selection_or_a_whole_filter_is_accepted_in_four_actions(world, visit, scripts):
    codes = waiting(world, 55)
    with served_world(world) as url:
        desk = visit(url, scripts=scripts).with_token(world.token("desk")).open(f"{ROOT}/registrations")
        hand = Hand(desk)
        hand.tick(f'[value="{codes[1]}"]')
        hand.tick(f'[value="{codes[4]}"]')
        desk.inspect(f"registrations-{scripts}")
        hand.press("Chấp nhận")
        hand.press("Chấp nhận các hồ sơ đã chọn")
        world.work("tasks")
        assert hand.actions == 4 and statuses(world)["accepted"] == 2

        hand = Hand(desk.open(f"{ROOT}/registrations").fill({"who": "individual"}))
        hand.actions += 1
        hand.press("Tìm")
        hand.press("Chấp nhận tất cả")
        desk.sees("53", "#review")
        hand.press("Chấp nhận các hồ sơ đã chọn")
        world.work("tasks")

    assert hand.actions == 4 and statuses(world)["accepted"] == 55


def test_paper_forms_and_envelopes_follow_one_another(world, visit):
    investors = [world.admit(), world.admit()]
    for each in investors:
        world.do("issue_ballot", code=each["code"])
    typed = {name: value for name, value in details().items() if name != "refund_bank"}
    with served_world(world) as url:
        desk = visit(url, scripts=False).with_token(world.token("desk")).open(f"{ROOT}/new-registration")
        desk.send(**typed, refund_bank="BIDV", signed=True).follow("Nhập đơn tiếp theo")
        assert desk.page.url.endswith("/new-registration")

        desk.open(f"{ROOT}/envelopes").fill({"route": "by_post"})
        for each in investors:
            desk.send(serial=f"{each['code']}-1")

    assert [world.case(each)["ballots"][0]["envelope"]["by_post"] for each in investors] == [True, True]


def test_a_lapsed_sign_in_says_so_and_keeps_what_was_typed(world, visit):
    (code,), table, password = waiting(world, 1), world.store.table, "một câu đủ dài để nhớ"
    world.office = replace(world.office, site=replace(world.office.site, demo=True))  # no second factor
    table.write(
        [
            Staff(
                username="lan", name="Lan", password_hash=passwords.hash_password(password), roles=("desk",)
            ).put()
        ]
    )
    with served_world(world) as url:
        desk = visit(url).sign_in("lan", password).open(f"{ROOT}/registrations/{code}/ask-papers")
        world.now += timedelta(hours=2)
        desk.send(reason='Ảnh "mặt sau"\nbị mờ').sees("chưa được lưu").inspect("lapsed")
        desk.send(**{"_login.username": "lan", "_login.password": "sai"}).sees("chưa được lưu")
        desk.send(**{"_login.password": password})
        assert desk.page.locator("#reason").input_value() == 'Ảnh "mặt sau"\nbị mờ'
        assert world.case({"code": code})["registration"]["papers_asked"] is None
        desk.send().sees("bị mờ")

        world.now += timedelta(hours=2)
        desk.open(f"{ROOT}/registrations?who=foreign").sees("đã hết hạn").send(
            username="lan", password=password
        )
        assert desk.page.url.endswith("/registrations?who=foreign")
