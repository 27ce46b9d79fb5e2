"""What a request asks of DynamoDB does not grow with the auction. docs/speed.md quotes these counts."""

from collections import Counter
from contextlib import contextmanager

import boto3
import pytest

from daugia.office.casework.cases import GATES
from daugia.records.staff import Role
from daugia.store.aws import aws_store
from tests.benchmarks.invented import as_office
from tests.support.conduct import Conductor, online

CONSOLE = "/console/auctions/brickworks"


@pytest.fixture
def world(moto_store):
    world = Conductor(aws_store("records", "files", "site"), submissions_per_hour=120)
    world.announce()
    return world


@contextmanager
def watching(world):
    """Counts calls by name, the items that queries return, and the writes to each key."""
    calls, written, events = Counter(), Counter(), world.store.table._client.meta.events

    def before(model, params, **_):
        calls[model.name] += 1
        for action in params.get("TransactItems", ()):
            (change,) = action.values()
            key = change.get("Item") or change["Key"]
            written[key["pk"]["S"], key["sk"]["S"]] += 1

    def after(parsed, **_):
        calls["items"] += len(parsed.get("Items", ()))

    events.register("before-parameter-build.dynamodb", before)
    events.register("after-call.dynamodb", after)
    yield calls, written
    events.unregister("before-parameter-build.dynamodb", before)
    events.unregister("after-call.dynamodb", after)


def counted(count, data):
    """Filled in SQLite and copied item by item, since a transaction in moto copies the whole table."""
    local = as_office(data, count)
    investor, token = local.admit(), local.token("every", roles=set(Role) - {Role.BROKER})
    local.work("mail")
    with boto3.resource("dynamodb").Table("records").batch_writer() as batch:
        for item in local.store.table.scan():
            batch.put_item({"pk": item.key[0], "sk": item.key[1], "version": item.version, "body": item.body})
    world = Conductor(aws_store("records", "files", "site"), local.terms, submissions_per_hour=120)
    pages = {
        "investor": f"/investor/{investor['token']}",
        "overview": CONSOLE,
        "list": f"{CONSOLE}/registrations",
        "case": f"{CONSOLE}/registrations/{investor['code']}",
    }
    counts = {}
    for name, path in pages.items():
        with watching(world) as (counts[name], written):
            assert world.send("GET", path, headers={"Cookie": f"daugia_session={token}"}).status == 200
        assert not written
    with watching(world) as (counts["register"], written):
        world.register()
    counts["register"]["written"] = len(written)
    return {name: dict(+calls) for name, calls in counts.items()}


@pytest.mark.parametrize("investors", [60, 180])
def test_calls_and_items_read_are_the_same_at_any_size(moto_store, tmp_path, investors):
    assert counted(investors, tmp_path) == {
        "register": {"GetItem": 3, "TransactWriteItems": 1, "written": 11},
        "investor": {"GetItem": 5},
        "overview": {"GetItem": 4, "Query": 6, "items": GATES},
        "list": {"GetItem": 54, "Query": 3, "items": 67},
        "case": {"GetItem": 6, "Query": 1, "items": 1},
    }


def test_no_item_is_written_by_every_registration_or_every_deposit(world):
    world.register()  # the first marks the auction as having some
    with watching(world) as (_, written):
        made = [world.do("register", online(), address=f"192.0.2.{number}") for number in range(20)]
    assert set(written.values()) == {1}

    with watching(world) as (_, written):
        for each in made:
            world.pay(each)
    shared = {key: count for key, count in written.items() if count > 1}
    assert {partition for partition, _ in shared} == {"gate#brickworks"}
    assert len([key for key in written if key[0] == "gate#brickworks"]) > GATES // 3
