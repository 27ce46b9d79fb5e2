from io import BytesIO

import openpyxl
import pytest

from daugia.office.reports import big_files
from daugia.records.staff import Role, Staff
from tests.support.conduct import details


@pytest.fixture(autouse=True)
def two_is_large(monkeypatch):
    monkeypatch.setattr(big_files, "MOST_AT_ONCE", 1)


def ordered(world, name, given=None, **more):
    answer = world.ask(name, given, **more)
    assert answer.status == 202
    world.work("tasks")
    return answer.json["task"]


def codes_in(workbook):
    return [row[0] for row in openpyxl.load_workbook(BytesIO(workbook)).active.values][1:]


def test_a_large_auctions_file_is_made_by_a_job_with_the_askers_filter_and_rights(world):
    first = world.register(name="Lê Thị Một")["code"]
    assert codes_in(world.do("export_registrations")) == [first]
    client = world.do("register_at_desk", details(signed=True), who="broker")["code"]

    searched = ordered(world, "export_registrations", {"q": "le thi mot"}, who="desk")
    brokers = ordered(world, "export_registrations", who="broker")

    assert codes_in(world.do("made_file", who="desk", task_id=searched)) == [first]
    assert codes_in(world.do("made_file", who="broker", task_id=brokers)) == [client]
    assert "le thi mot" not in repr(list(world.store.table.scan()))


def test_draft_minutes_can_be_collected_only_by_whoever_asked(world):
    world.key(*((world.admit()["code"], world.terms.lowest_price, 1000) for _ in range(2)))

    task = ordered(world, "draft_minutes", who="approver", file_type="pdf")

    assert world.do("made_file", who="approver", task_id=task).startswith(b"%PDF")
    assert world.ask("made_file", who="desk", task_id=task).status == 404
    assert world.ask("task_file", who="desk", task_id=task, number=1).status == 404
    assert world.do("audit")["items"][0]["action"] == "view_bids"

    world.store.table.write([Staff.get(world.store.table, "approver").but(roles=(Role.DESK,)).put()])
    assert world.refusal("made_file", who="approver", task_id=task) == ["office.rights_changed"]


def test_a_file_that_cannot_be_made_yet_says_why(world):
    world.register(), world.register()
    cookie = {"Cookie": f"daugia_session={world.token('desk')}"}

    answer = world.send("GET", "/console/auctions/brickworks/minutes/pdf?lang=en", headers=cookie)
    world.work("tasks")

    assert (
        "result"
        in world.send("GET", answer.header("Location"), headers=cookie).text.split("callout bad")[1][:200]
    )
