"""A rival acts between a step's reads and its write. Each race also runs unguarded, and goes wrong."""

import secrets
from dataclasses import replace
from types import SimpleNamespace

import pytest

from daugia.office.auction_day import counted
from daugia.office.background import jobs
from daugia.records.auction import Auction
from daugia.records.audit import Event
from daugia.store import Put
from tests.support.conduct import Conductor, ballot_list, online, person, statement_of
from tests.support.till import memo, reverse, stamp

pytestmark = pytest.mark.parametrize("guarded", [True, False], ids=["guarded", "unguarded"])


def kind(change):
    return change.key.partition.partition("#")[0]


class Raced:
    def __init__(self, table):
        self._table, self.rival, self.at, self.unguard = table, None, None, lambda change: change

    def __getattr__(self, name):
        return getattr(self._table, name)

    def write(self, changes):
        if self.rival and self.at in map(kind, changes):
            rival, self.rival = self.rival, None
            rival()
        self._table.write([self.unguard(change) for change in changes])


@pytest.fixture
def world(either_store):
    world = Conductor(replace(either_store, table=Raced(either_store.table)))
    world.announce()
    yield world
    assert world.store.table.rival is None, "the rival never ran"


@pytest.fixture
def race(world, guarded):
    """The rival runs just before the next write of a guarding record. Unguarded, those writes always pass."""
    table = world.store.table

    def arrange(rival, *guards):
        def unconditional(change):
            stored = table.get(change.key)
            return (
                replace(change, expected=stored.version if stored else 0)
                if kind(change) in guards
                else change
            )

        table.rival, table.at = rival, guards[0]
        if not guarded:
            table.unguard = unconditional

    return arrange


def keyed(world):
    """Two bidders, and the fingerprint of their preview."""
    first, second = world.admit(), world.admit()
    seen = world.key((first["code"], 11_020, 1000), (second["code"], 12_020, 1000))
    return first, second, {"fingerprint": seen["fingerprint"]}


def test_a_double_submit_registers_once(world, race, guarded):
    world.register()  # the very first also rewrites the auction, which is a guard of its own
    given, key = online(), secrets.token_hex(16)
    race(lambda: world.do("register", given, key=key), "receipt", "link")

    world.do("register", given, key=key)

    assert len(world.do("registrations")["items"]) == (2 if guarded else 3)


def test_the_first_registration_does_not_undo_a_cancellation(world, race, guarded):
    race(lambda: world.do("cancel_auction", {"reason": "Bên bán rút hồ sơ"}), "auction")

    answer = world.ask("register", online())

    cancelled = bool(Auction.get(world.store.table, world.terms.id).cancelled)
    assert (answer.status, cancelled) == ((409, True) if guarded else (200, False))


def test_two_staff_accept_only_one_registration_of_an_identity(world, race, guarded):
    one, twin = (world.register(identity_number="001190999999") for _ in range(2))
    race(lambda: world.do("accept", code=twin["code"], who="desk2"), "claim", "gate")  # they may share one

    refused = world.refusal("accept", code=one["code"])

    assert refused == (["office.identity_taken"] if guarded else [])


def test_totals_count_an_amendment_that_arrives_as_they_are_published(world, race, guarded):
    investor = world.admit(identity_number="001190999999", quantity=2000)
    world.at("registration_closes", minutes=1)
    paper = person(
        identity_number="001190999999", quantity=1000, received=world.terms.schedule.registration_opens
    )
    race(lambda: world.do("amend", paper, code=investor["code"]), "gate")

    world.do("publish_totals")

    assert Auction.get(world.store.table, world.terms.id).totals.totals.shares == (1000 if guarded else 2000)


def test_a_deposit_that_arrives_during_approval_stops_it(world, race, guarded):
    late = world.register()
    world.do("accept", code=late["code"])
    *_, approval = keyed(world)
    race(lambda: world.pay(late, credited=world.terms.schedule.registration_opens), "gate")

    assert world.refusal("publish_result", approval) == (["office.count_changed"] if guarded else [])


def test_a_deposit_cannot_be_reversed_once_a_result_has_counted_it(world, race, guarded):
    first, _, approval = keyed(world)
    race(lambda: world.do("publish_result", approval), "gate")

    assert reverse(world, first).codes == (["office.deposit_was_counted"] if guarded else [])


def test_two_approvers_publish_one_result(world, race, guarded):
    *_, approval = keyed(world)
    race(lambda: world.do("publish_result", approval, who="approver2"), "auction", "opening", "gate")

    refused = world.refusal("publish_result", approval)

    actions = [each.action for each in Event.each(world.store.table, world.terms.id)]
    expected = (["office.result_is_published"], 1) if guarded else ([], 2)
    assert (refused, actions.count("publish_result")) == expected


@pytest.mark.parametrize("when", ["before the approval", "during the approval"])
def test_a_new_upload_after_the_preview_stops_the_approval(world, race, guarded, when, monkeypatch):
    first, second, approval = keyed(world)

    def upload():
        world.do("upload_ballots", ballot_list((first["code"], 13_020, 1000), (second["code"], 12_020, 1000)))

    if when == "during the approval":
        race(upload, "opening")
    else:
        upload()
        if not guarded:
            always_as_seen = SimpleNamespace(hexdigest=lambda: approval["fingerprint"])
            monkeypatch.setattr(counted, "sha256", lambda record: always_as_seen)

    assert world.refusal("publish_result", approval) == (["office.count_changed"] if guarded else [])


def test_two_imports_of_one_statement_credit_it_once(world, guarded):
    investor, table = world.register(), world.store.table
    file = statement_of((stamp(world.now), investor["deposit"], memo(investor)))
    for cashier in ("cashier", "cashier2"):
        given = {"account": world.terms.bank_accounts[0].number, "file": file}
        assert world.ask("import_statement", given, who=cashier).status == 200
    table.rival, table.at = lambda: jobs.run_next(world.office, "tasks"), "line"

    def under_a_key_of_its_own(change):
        if kind(change) != "line":
            return change
        return Put(change.key._replace(sort=change.key.sort + secrets.token_hex(4)), 0, change.body)

    if not guarded:
        table.unguard = under_a_key_of_its_own

    world.work("tasks")

    assert world.page(investor)["account"]["money_in"] == investor["deposit"] * (1 if guarded else 2)
