"""The list of registrations.

In order of registration, with no filter or one that is kept as a list, a page reads only its own rows.
Any other order or filter reads every registration, and in return can count and total them.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from operator import itemgetter
from typing import Any, Literal

from daugia.office.casework.agencies import is_plain_broker, visible
from daugia.office.casework.cases import namesakes, own_tally
from daugia.office.casework.kept_lists import KEPT, list_name, place_of
from daugia.office.casework.standing import Standing, Standings, standings, standings_of
from daugia.office.desk.filters import Filter, passes, selector
from daugia.office.engine.core import Call
from daugia.office.engine.eligibility import eligible, flows
from daugia.office.engine.paging import MOST_COUNTED, PAGE, Browsing, in_memory, walk
from daugia.records.auction import Auction
from daugia.records.indexes import Listed, Reference, Unreviewed
from daugia.records.people import Kind, Residence
from daugia.records.registration import Registration, Status
from daugia.rules.money import deposit
from daugia.rules.references import references_in, squeeze
from daugia.rules.text import fold

Order = Literal[
    "registered", "code", "name", "status", "shares", "deposit_paid", "won", "due", "paid",
    "-registered", "-code", "-name", "-status", "-shares", "-deposit_paid", "-won", "-due", "-paid",
]  # fmt: skip


class Search(Browsing, Filter):
    sort: Order = "registered"
    totals: bool = False  # count and add up every match, whatever that must read


@dataclass(frozen=True, slots=True)
class Row:
    code: str
    reference: str
    name: str
    kind: Kind
    residence: Residence
    status: Status
    shares: int
    deposit: int
    deposit_paid: int
    eligible: bool
    serial: str | None
    handed_in: bool
    registered: datetime
    won: int | None = None  # shares; this and the next two are None until there is a result
    due: int | None = None  # still to pay
    paid: int | None = None  # since the auction
    agent: str | None = None


@dataclass(frozen=True)
class Sums:
    count: int
    shares: int
    deposit: int
    deposit_paid: int
    won: int
    due: int
    paid: int


@dataclass(frozen=True)
class Registrations:
    items: list[Row]
    after: str | None
    before: str | None = None
    sums: Sums | None = None
    sums_are_whole: bool = False  # of every match, and not only of this page
    statuses: dict[Status, int] | None = None  # in the whole auction; "submitted" stops at MOST_COUNTED


def registrations(call: Call, form: Search, auction_id: str) -> Registrations:
    auction = call.auction(auction_id)
    if form.q and (exact := _exactly(call, auction, form)):
        matches: Iterable[Standing] = exact
    elif kept := _kept_list(call, auction, form):
        page = walk(form, _reader(call, auction_id, kept, form.sort == "-registered"), lambda each: each.code)
        found = filter(None, (Registration.get(call.table, each.code, auction_id) for each in page.items))
        rows = [_row(each) for each in standings_of(call, auction, list(found))]
        whole = not (page.after or page.before)
        return Registrations(rows, page.after, page.before, _sums(rows), whole, _statuses(call, auction_id))
    else:
        matches = matching(call, auction, form)
    keyed = [(_sort_key(each, form.sort), _row(each)) for each in matches]
    rows = [row for _, row in sorted(keyed, key=itemgetter(0), reverse=form.sort.startswith("-"))]
    leaf = walk(form, in_memory(rows, _code), _code)
    return Registrations(leaf.items, leaf.after, leaf.before, _sums(rows), True, _statuses(call, auction_id))


def matching(call: Call, auction: Auction, form: Filter) -> Iterable[Standing]:
    """Everybody whom the list shows, on any of its pages, in order of registration."""
    exact = _exactly(call, auction, form) if form.q else []
    return exact or filter(selector(call, form), standings(call, auction))


def ordered(call: Call, auction: Auction, form: Search) -> Iterator[Standing]:
    """The same, in the order that was asked for."""
    if form.q and (exact := _exactly(call, auction, form)):
        everybody: Mapping[str, Standing] = {each.registration.code: each for each in exact}
        found: Iterable[Standing] = exact
    else:
        everybody = Standings(call, auction)
        found = filter(selector(call, form), everybody.values())
    keys = {each.registration.code: _sort_key(each, form.sort) for each in found}
    return (everybody[code] for code in sorted(keys, key=keys.__getitem__, reverse=form.sort.startswith("-")))


def _sort_key(each: Standing, order: Order) -> Any:
    field = order.lstrip("-")
    if field == "registered":
        return place_of(each.registration)
    if field == "name":  # people go by their given name, which comes last in Vietnam
        words = fold(each.registration.name).split()
        foreign_or_firm = each.registration.foreign or each.registration.organisation
        return " ".join(words if foreign_or_firm else words[-1:] + words)
    return getattr(_row(each), field) or 0


def next_to_review(call: Call, auction: Auction, after: str | None) -> Registration | None:
    """The oldest that waits, beyond the one with this code."""
    form = Search(show="submitted", after=after)
    if kept := _kept_list(call, auction, form):
        first = next(_reader(call, auction.id, kept, False, 2)(after, False), None)
        return Registration.get(call.table, first.code, auction.id) if first else None
    last = Registration.get(call.table, after or "", auction.id)
    waiting = (each.registration for each in matching(call, auction, form))
    return next((each for each in waiting if last is None or place_of(each) > place_of(last)), None)


def waiting_count(call: Call, auction_id: str) -> int:
    if agent := call.actor.agent:
        prefix = f"{list_name('submitted', agent)}#"
        return len(call.table.page(Listed.partition(auction_id), prefix=prefix, limit=MOST_COUNTED).items)
    return len(call.table.page(Unreviewed.partition(auction_id), limit=MOST_COUNTED).items)


def _kept_list(call: Call, auction: Auction, form: Search) -> str | None:
    names = form.names or {"all"}
    plain = not (form.q or form.totals) and form.sort.lstrip("-") == "registered"
    agent = call.actor.agent or form.agent
    has_lists = (auction.keeps_lists or agent) and not is_plain_broker(call)
    if has_lists and plain and len(names) == 1 and form.agent in (None, agent):
        return next((list_name(name, agent) for name in names if name in KEPT), None)
    return None


def _reader(
    call: Call, auction_id: str, name: str, newest_first: bool, size: int = PAGE + 1
) -> Callable[[str | None, bool], Iterator[Listed]]:
    def read(cursor: str | None, backwards: bool) -> Iterator[Listed]:
        last = Registration.get(call.table, cursor or "", auction_id)
        after = f"{name}#{place_of(last)}" if last and visible(call, last) else None
        reverse = newest_first != backwards
        return Listed.each(
            call.table, auction_id, prefix=f"{name}#", after=after, page_size=size, reverse=reverse
        )

    return read


def _exactly(call: Call, auction: Auction, form: Filter) -> list[Standing]:
    found = [
        each
        for each in _looked_up(call, auction.id, form.q or "")
        if visible(call, each) and form.agent in (None, each.agent)
    ]
    return [each for each in standings_of(call, auction, found) if passes(each, form.names)]


def _looked_up(call: Call, auction_id: str, typed: str) -> list[Registration]:
    """A whole code, serial, payment reference or identity number needs no scan."""
    codes = [typed.upper(), typed.upper().rpartition("-")[0]]
    referred = filter(None, (Reference.get(call.table, each) for each in references_in(typed)[:3]))
    codes += [each.code for each in referred if each.auction == auction_id]
    by_code = next(filter(None, (Registration.get(call.table, code, auction_id) for code in codes)), None)
    return [by_code] if by_code else namesakes(call, auction_id, typed) if squeeze(typed) else []


def _statuses(call: Call, auction_id: str) -> dict[Status, int] | None:
    if is_plain_broker(call):
        return None
    tally = own_tally(call, auction_id)
    return {
        "submitted": waiting_count(call, auction_id),
        "accepted": tally.accepted,
        "refused": tally.refused,
        "cancelled": tally.cancelled,
    }


def _sums(rows: list[Row]) -> Sums:
    fields = ("shares", "deposit", "deposit_paid", "won", "due", "paid")
    return Sums(len(rows), *(sum(getattr(each, field) or 0 for each in rows) for field in fields))


def _code(row: Row) -> str:
    return row.code


def _row(stands: Standing) -> Row:
    terms, each, outcome = stands.auction.terms, stands.registration, stands.outcome
    money = flows(terms, each)
    return Row(
        code=each.code,
        reference=each.reference,
        name=each.name,
        kind=each.kind,
        residence=each.residence,
        status=each.status,
        shares=each.shares,
        deposit=deposit(terms, each.shares),
        deposit_paid=money.deposit,
        eligible=eligible(terms, each),
        serial=each.ballot.serial if each.ballot else None,
        handed_in=bool(each.ballot and each.ballot.envelope),
        registered=each.registered,
        agent=each.agent,
        won=outcome.shares_won if outcome else None,
        due=stands.account.to_pay if outcome else None,
        paid=money.payment if outcome else None,
    )
