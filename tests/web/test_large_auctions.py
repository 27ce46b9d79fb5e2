"""What a request may not take the time for, with "large" brought down to 100 investors."""

import json
from dataclasses import replace
from datetime import timedelta
from io import BytesIO

import openpyxl
import pytest

from daugia.office.auction_day import counted, publication, room
from daugia.office.auction_day.minutes import Minutes, published_minutes
from daugia.office.auction_day.preview import count_now, note_view
from daugia.office.casework import roll
from daugia.office.engine.core import SYSTEM, Call
from daugia.records import opening
from daugia.records.jobs import Job
from daugia.records.opening import Opening
from daugia.records.registration import Registration
from daugia.records.staff import Role, Staff
from daugia.store import TRANSFERS
from daugia.web.app import App
from daugia.web.wsgi import Gateway
from tests.benchmarks.invented import as_office, ballot_sheet
from tests.support.world import file
from tests.web.tab import FORM, Tab, as_staff

COUNT = 230
ROOT = "/console/auctions/brickworks"


@pytest.fixture
def large(tmp_path, monkeypatch):
    for module, name in ((counted, "KEPT_ABOVE"), (room, "KEPT_ABOVE"), (roll, "MOST_UNPACKED")):
        monkeypatch.setattr(module, name, 100)
    world = as_office(tmp_path, COUNT)
    world.at("auction_at")
    world.do("upload_ballots", {"file": file("ballots.xlsx", ballot_sheet(world.people))})
    limited = replace(world.office, most_at_once=100)
    world.unlimited, world.gateway = world.gateway, Gateway(App(lambda: limited))
    return world


def finished(world, answer, who):
    assert answer.status == 202, answer.text
    address, headers = answer.header("Location"), {"Authorization": f"Bearer {world.token(who)}"}
    assert world.send("GET", address, headers=headers).status == 202
    world.work("tasks")
    return world.send("GET", address, headers=headers)


def test_the_count_is_made_once_and_again_only_when_something_changes_it(large, monkeypatch):
    first = finished(large, large.ask("preview"), "operator").json
    with monkeypatch.context() as patched:
        patched.setattr(Registration, "each", None)
        assert large.do("preview", who="approver") | {"version": 0} == first | {"version": 0}
        assert large.do("preview", {"page": 2, "show": "bids"})["listed"]["items"] != first["listed"]["items"]
        assert large.do("preview", {"q": large.people[7].code})["listed"]["found"] == 1
        large.do("record_attendance", {"present": "Hội đồng"})
        assert large.do("preview")["present"] == ["Hội đồng"]

    winner = first["listed"]["items"][0]["code"]
    large.do("refuse", {"reason": "Hồ sơ giả"}, code=winner)
    again = finished(large, large.ask("preview"), "operator").json
    assert again["fingerprint"] != first["fingerprint"] and "desk" in again["prepared_by"]
    (doubt,) = again["doubts"]
    large.do("look_again", {"doubts": [doubt["id"]]})
    assert (
        large.do("preview")["blockers"] == [] and large.do("preview")["doubts"][0]["looked_by"] == "operator"
    )


def test_a_packed_count_is_the_same_as_a_plain_one(large, monkeypatch):
    packed = finished(large, large.ask("preview"), "operator").json
    monkeypatch.setattr(roll, "MOST_UNPACKED", COUNT)
    large.gateway, large.now = large.unlimited, large.now + timedelta(days=1)

    plain = large.do("preview")

    assert (plain["fingerprint"], plain["losses"], plain["listed"]) == (
        packed["fingerprint"],
        packed["losses"],
        packed["listed"],
    )


def test_a_change_is_answered_by_a_job_to_its_sender_alone_and_so_is_its_refusal(large):
    seen = finished(large, large.ask("preview"), "operator").json

    refused = finished(large, large.ask("publish_result", {"fingerprint": "stale"}), "approver")
    started = large.ask("publish_result", {"fingerprint": seen["fingerprint"]})

    assert (refused.status, refused.codes) == (409, ["office.count_changed"])
    assert large.do("overview")["results"] == 0
    other = {"Authorization": f"Bearer {large.token('auditor')}"}
    assert large.send("GET", started.header("Location"), headers=other).status == 404
    assert finished(large, started, "approver").json["id"] == seen["fingerprint"]
    assert finished(large, large.ask("books"), "cashier").json["balanced"]


def test_a_page_shows_progress_and_then_what_it_would_have_shown(large):
    def follow(answer):
        address = answer.header("Location")
        assert 'id="working"' in large.send("GET", address, headers=as_staff(large)).text
        large.work("tasks")
        return large.send("GET", address, headers=as_staff(large))

    fingerprint = finished(large, large.ask("preview"), "operator").json["fingerprint"]
    path = f"{ROOT}/publish?fingerprint={fingerprint}"
    review = large.send("GET", path, headers=as_staff(large))  # at once, from the stored count
    tab = Tab(large, ROOT)._show(review)
    body = "&".join(f"{name}={value}" for name, value in tab.page.forms[-1].form_values())

    done = follow(large.send("POST", path, body.encode(), FORM | as_staff(large)))

    assert done.status == 303 and large.do("overview")["results"] == 1


def test_a_job_acts_with_the_rights_of_that_moment_and_never_repeats_a_change(large):
    fingerprint = finished(large, large.ask("preview"), "operator").json["fingerprint"]
    started = large.ask("publish_result", {"fingerprint": fingerprint})
    (job,) = Job.each(large.store.table, "tasks")
    large.store.table.write([job.but(attempts=1).put()])
    assert finished(large, started, "approver").codes == ["web.answer.interrupted"]

    large.ask("publish_result", {"fingerprint": fingerprint})
    large.do("sign_out_staff", username="approver")
    large.work("tasks")
    assert large.do("overview")["results"] == 0


def test_an_answer_is_withheld_from_somebody_who_has_since_lost_the_right_to_it(large):
    started = large.ask("preview")
    assert finished(large, started, "operator").status == 200
    staff = Staff.get(large.store.table, "operator")
    large.store.table.write([staff.but(roles=(Role.DESK,)).put()])

    headers = {"Authorization": f"Bearer {large.token('operator')}"}

    assert large.send("GET", started.header("Location"), headers=headers).codes == ["office.rights_changed"]


def test_the_review_of_publishing_says_the_same_from_the_stored_count_as_from_a_new_one(large):
    fingerprint = finished(large, large.ask("preview"), "operator").json["fingerprint"]
    path = f"{ROOT}/publish?fingerprint={fingerprint}"
    quick = Tab(large, path).page.forms[-1].fields["_reviewed"]
    for name in list(large.store.files.names(TRANSFERS)):
        large.store.files.delete(name)
    assert large.send("GET", path, headers=as_staff(large)).status == 303
    large.gateway = large.unlimited

    assert quick and Tab(large, path).page.forms[-1].fields["_reviewed"] == quick


def test_the_rooms_screen_reads_everything_once(large):
    first = finished(large, large.ask("room"), "cashier").json

    assert large.do("room") == first and first["progress"]["keyed"] == COUNT


def test_the_result_is_paged_from_what_was_stored(large, monkeypatch):
    monkeypatch.setattr(publication, "PAGE", 40)
    large.gateway = large.unlimited
    large.publish()
    large.settle()
    pages = [large.do("result")]
    monkeypatch.setattr(publication, "read_result", None)

    while after := pages[-1]["after"]:
        pages.append(large.do("result", {"after": after}))

    codes = [each.code for each in large.people]
    assert [code for page in pages for code in page["result"]["investors"]] == codes
    assert [code for page in pages for code in page["result"]["settlement"]["investors"]] == codes
    assert list(large.do("result", {"after": codes[44]})["result"]["investors"]) == codes[45:85]


def test_the_minutes_of_a_large_auction_are_read_back_whole(large):
    large.gateway = large.unlimited
    call = Call(large.office, SYSTEM, large.now)
    said = Minutes.of(count_now(call, "brickworks", "preview"))

    large.publish()

    assert published_minutes(call, call.auction("brickworks")) == said and len(said.participants) == COUNT


def test_long_rulings_and_many_second_looks_do_not_fill_the_days_record(large, monkeypatch):
    """Every ballot's words disagree with its figures."""
    monkeypatch.setattr(opening, "MOST_INSIDE", 50)
    large.gateway, header = large.unlimited, "Mã số NĐT,Giá đặt mua,Khối lượng đặt mua,Giá bằng chữ"
    rows = ((each.code, large.terms.lowest_price, each.shares, "một triệu đồng") for each in large.people)
    seen = large.key(*rows, header=header)
    ruling = {"fault": "words_mismatch", "effect": "forfeit", "reason": "Theo quy chế"}
    codes = seen["faults"]["words_mismatch"]

    large.do("rule", ruling | {"effect": "exclude"})
    large.do("withdraw_ruling")
    large.do("rule", ruling)
    while waiting := [each["id"] for each in large.do("preview")["doubts"] if not each["looked_at"]]:
        large.do("look_again", {"doubts": waiting[:40]})

    after = large.do("preview")
    assert codes > 200 and len(after["rulings"][0]["ruling"]["codes"]) == codes
    assert after["blockers"] == [] and {each["looked_by"] for each in after["doubts"]} == {"operator"}
    assert after["forfeiting"] == seen["forfeiting"] + codes
    assert len(Opening.get(large.store.table, "brickworks").put().body) < 1500
    large.publish()
    assert len(json.loads(large.do("sealed_record", number=1))["rulings"][0]["codes"]) == codes


def test_one_days_audit_trail_and_bank_lines_are_exported_however_many_they_are(large):
    limited, large.gateway = large.gateway, large.unlimited
    lines = [(f"{large.now:%d/%m/%Y %H:%M}", 1000 + number, f"khoan {number}") for number in range(COUNT)]
    large.bank(*lines)
    for _ in range(COUNT):
        note_view(Call(large.office, SYSTEM, large.now), "brickworks")
    large.gateway = limited

    for name, asked, who in (
        ("export_audit", {"action": "view_bids"}, "auditor"),
        ("export_lines", {"show": "all"}, "cashier"),
    ):
        workbook = finished(large, large.ask(name, asked, who=who), who).body
        assert openpyxl.load_workbook(BytesIO(workbook)).active.max_row == COUNT + 1
