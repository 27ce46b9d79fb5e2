"""Placing the money of a statement line: with an investor, back to its sender, or outside the auctions."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Literal, TypeVar

from daugia.language import say
from daugia.lazy import cached_property
from daugia.office.announcing.editions import accounts_of
from daugia.office.casework.agencies import agency_of, visible
from daugia.office.casework.cases import Case, open_case
from daugia.office.casework.links import tell
from daugia.office.casework.standing import Standing, standing
from daugia.office.engine import lifecycle
from daugia.office.engine.core import Call, Done
from daugia.office.engine.forms import Amount, Code, Form, Hidden, Prose, Reason, TimeOfDay
from daugia.office.money.custody import came_direct
from daugia.office.money.ledger import (
    check_announced_by,
    recorded_by_hand,
    reversal,
    standing_entry,
    with_entries,
)
from daugia.office.money.owing import doubt_about
from daugia.problems import NotFound, NotNow, Problem, Refused
from daugia.records.agency import Agency, Passing
from daugia.records.auction import Auction
from daugia.records.bank import Line, Placing, Queued, Use
from daugia.records.indexes import Reference
from daugia.records.jobs import Task
from daugia.records.opening import Opening
from daugia.records.registration import Entry, Registration
from daugia.rules.accounts import timing
from daugia.rules.moments import VIETNAM, local
from daugia.rules.references import is_spelt_by_chance, references_in
from daugia.rules.terms import Terms
from daugia.store import Change

RecordedBefore = Literal["same", "further"]
_ByHand = TypeVar("_ByHand", Entry, Passing)


class Assignment(Form):
    auction: Code
    code: Prose  # or the payment reference, or a memo that holds either
    amount: Amount | None = None  # absent: all that is left
    time_of_day: TimeOfDay | None = None
    recorded_before: RecordedBefore | None = None
    owed_shown: Hidden | None = None  # by the row of the queue that sent this, which then needs no review

    @classmethod
    def asks(cls, name: str, given: object, terms: Terms | None) -> bool:
        return name != "owed_shown"  # on the form, somebody else may be typed


class SettingAside(Form):
    use: Literal["returned", "unrelated"]
    amount: Amount | None = None
    reason: Prose


@dataclass(frozen=True)
class Credit:
    """An assignment that has been checked."""

    case: Case
    line: Line
    amount: int
    at: datetime
    instead_of: Entry | None

    @cached_property
    def stands(self) -> Standing:
        return standing(self.case.call, self.case.auction, self.case.registration)

    @property
    def doubt(self) -> Problem | None:
        return doubt_about(self.stands, self.amount, self.instead_of.amount if self.instead_of else 0)


def assign(call: Call, form: Assignment, line_id: str) -> Done:
    credit = credit_of(call, form, line_id)
    case, amount = credit.case, credit.amount
    changes = to_investor(case, credit.line, amount, credit.at, "assigned", credit.instead_of)
    return call.commit("assign", Done(case.auction.id, case.registration.code), *changes, amount=amount)


def credit_of(call: Call, form: Assignment, line_id: str) -> Credit:
    line = find_line(call, line_id)
    amount = amount_to_place(call, line, form.amount)
    case = open_case(call, form.auction, _code_in(call, form.auction, form.code))
    at = credited_to(case.auction, line, form.time_of_day)
    return Credit(case, line, amount, at, replaced_entry(case.registration, amount, at, form.recorded_before))


def credited_to(auction: Auction, line: Line, stated: time | None) -> datetime:
    check_announced_by(auction, line.day, field="auction")
    at = credited(auction.terms, line, stated)
    if at is None:
        raise Refused.because("office.needs_time", field="time_of_day", day=line.day)
    if stated and not line.time_of_day and at > line.imported:
        raise Refused.because("money.after_import", field="time_of_day", at=line.imported)
    return at


def replaced_entry(
    registration: Registration, amount: int, at: datetime, answer: RecordedBefore | None
) -> Entry | None:
    """The transfer recorded by hand that is this same money."""
    by_hand = recorded_by_hand(registration)
    if by_hand and answer is None:
        raise Refused.because(
            "office.maybe_recorded", field="recorded_before", amounts=[e.amount for e in by_hand]
        )
    return same_money(by_hand, amount, lambda each: abs(each.at - at)) if answer == "same" else None


def same_money(by_hand: Sequence[_ByHand], amount: int, apart: Callable[[_ByHand], timedelta]) -> _ByHand:
    """Which of them the cashier means: the only one, or else the nearest in time of that amount."""
    alike = by_hand if len(by_hand) == 1 else [each for each in by_hand if each.amount == amount]
    if not alike:
        raise Refused.because("office.which_entry", field="recorded_before")
    return min(alike, key=apart)


def set_aside(call: Call, form: SettingAside, line_id: str) -> Done:
    line = find_line(call, line_id)
    amount = amount_to_place(call, line, form.amount)
    placing = Placing(
        id=call.new_id(), use=form.use, amount=amount, at=call.now, by=call.actor.name, note=form.reason
    )
    changes = [*line_changes(call, line, placing), *_as_preparer(call, line)]
    return call.commit("set_aside", Done(id=line.id), *changes, amount=amount, use=form.use)


def undo_placing(call: Call, form: Reason, line_id: str, placing_id: str) -> Done:
    """The money goes back to the queue, and an entry by hand that it had replaced stands again."""
    line = find_line(call, line_id)
    placing = next((each for each in line.standing if each.id == placing_id), None)
    if placing is None:
        raise NotFound.because("office.no_entry")
    if placing.investors:
        raise NotNow.because("money.split.undo_as_list")
    changes: list[Change] = []
    if placing.auction and placing.code:
        case = open_case(call, placing.auction, placing.code)
        entry = standing_entry(case.registration, placing.id)
        changes = to_ledger(case, debit(call, case.registration, entry, form.reason))
    if placing.auction and placing.agent:
        changes = [
            _without_passing(call, agency_of(call, placing.auction, placing.agent), placing, form.reason)
        ]
    undone = placing.but(
        id=call.new_id(),
        amount=-placing.amount,
        reverses=placing.id,
        at=call.now,
        by=call.actor.name,
        note=form.reason,
    )
    changes += line_changes(call, wary_of_undoing(line), undone)
    return call.commit(
        "undo_placing", Done(placing.auction, placing.code, line.id), *changes, amount=placing.amount
    )


def passing_reversal(call: Call, passing: Passing, note: str) -> Passing:
    return passing.but(
        id=call.new_id(), amount=-passing.amount, reverses=passing.id, by=call.actor.name, note=note
    )


def _without_passing(call: Call, agency: Agency, placing: Placing, reason: str) -> Change:
    by_id = {each.id: each for each in agency.passings}
    restored = [by_id[placing.instead_of].but(id=call.new_id())] if placing.instead_of else []
    undone = passing_reversal(call, by_id[placing.id], reason)
    return agency.but(passings=(*agency.passings, undone, *restored)).put()


def wary_of_undoing(line: Line) -> Line:
    return line.but(caution="undone") if line.waiting == "unmatched" and not line.caution else line


def credited(terms: Terms, line: Line, stated: time | None = None) -> datetime | None:
    """None where the bank gave only the day, and a deadline fell on it."""
    known = line.time_of_day or stated
    first, last = (datetime.combine(line.day, known or each, VIETNAM) for each in (time.min, time(23, 59)))
    if known is None:  # it had come by the time we saw it
        last = min(last, local(line.imported))
    schedule = terms.schedule
    turns = [each for each in (schedule.registration_closes, schedule.auction_at) if first < each < last]
    return first if len({timing(schedule, each) for each in (first, *turns, last)}) == 1 else None


def to_investor(
    case: Case, line: Line, amount: int, at: datetime, use: Use, instead_of: Entry | None
) -> list[Change]:
    """`instead_of` is the same money, recorded by hand: the bank's entry takes its place."""
    call, entry_id = case.call, case.call.new_id()
    changes = to_ledger(case, credit_entries(case, entry_id, line, amount, at, instead_of))
    placing = Placing(
        id=entry_id,
        use=use,
        amount=amount,
        auction=case.auction.id,
        code=case.registration.code,
        at=call.now,
        by=call.actor.name,
        instead_of=instead_of.id if instead_of else None,
    )
    return [*changes, *line_changes(call, line, placing)]


def credit_entries(
    case: Case, entry_id: str, line: Line, amount: int, at: datetime, instead_of: Entry | None
) -> list[Entry]:
    call = case.call
    entry = Entry(
        id=entry_id,
        kind="transfer",
        amount=amount,
        at=at,
        day_only=line.time_of_day is None and at.time() == time.min,
        recorded=call.now,
        by=call.actor.name,
        line=line.id,
        direct=came_direct(case, line),
    )
    if instead_of is None:
        return [entry]
    why = say("money.replaced_by_statement", call.actor.language)
    return [reversal(call, instead_of, why).but(line=line.id), entry]


def debit(call: Call, registration: Registration, entry: Entry, reason: str) -> list[Entry]:
    """Undoes `credit_entries`, which put the reversal of an entry by hand just before the bank's."""
    earlier = registration.entries[: registration.entries.index(entry)]
    replaced = earlier[-1].reverses if earlier and earlier[-1].line == entry.line else None
    restored = [
        each.but(id=call.new_id(), recorded=call.now, by=call.actor.name)
        for each in earlier
        if each.id == replaced and not each.line
    ]
    return [reversal(call, entry, reason), *restored]


def to_ledger(case: Case, entries: list[Entry]) -> list[Change]:
    """The investor is told, unless one entry only takes another's place."""
    after = with_entries(case, *entries)
    if len(entries) == 1:
        tell(case.call, after, "money" if entries[0].amount > 0 else "reversed")
    return case.changes(after)


def line_changes(call: Call, line: Line, *placings: Placing) -> list[Change]:
    return rewritten(call, line, line.but(placings=(*line.placings, *placings)))


def rewritten(call: Call, before: Line, after: Line) -> list[Change]:
    """The line, and its mark in the queue."""
    stored = Queued.get(call.table, before.id) if before.version and before.left else None
    if not after.left:
        return [after.put(), stored.delete()] if stored else [after.put()]
    mark = stored or Queued(id=after.id, account=after.account, agent=after.agent, day=after.day)
    return [after.put(), mark.but(left=after.left).put()]


def find_line(call: Call, line_id: str) -> Line:
    line = Line.get(call.table, line_id)
    if line is None or call.actor.agent not in (None, line.agent):
        raise NotFound.because("office.no_line")
    return line


def references_of(call: Call, memo: str) -> list[Reference]:
    return list(filter(None, (Reference.get(call.table, each) for each in references_in(memo))))


def _code_in(call: Call, auction_id: str, text: str) -> str:
    """The investor whom a typed code, a reference or a whole pasted memo names."""

    def is_known(code: str) -> bool:
        found = Registration.get(call.table, code, auction_id)
        return found is not None and visible(call, found)

    if is_known(text.upper()):
        return text.upper()
    referred = [
        each for each in references_of(call, text) if each.auction == auction_id and is_known(each.code)
    ]
    codes = {each.code for each in referred if not is_spelt_by_chance(each.id, text)}
    if not codes:  # a short code could be any number in a memo
        words = [each for each in dict.fromkeys(re.findall(r"[\w-]+", text.upper())) if len(each) >= 5]
        codes = {each for each in words[:50] if is_known(each)}
    if len(codes) > 1:
        raise Refused.because("money.several_investors", field="code", codes=sorted(codes))
    if not codes and len(text.split()) > 2:
        raise NotFound.because("money.nobody_in_memo", field="code")
    return codes.pop() if codes else text.upper()


def _as_preparer(call: Call, line: Line) -> list[Change]:
    """To set aside what may be a deposit, once its auction's ballots are keyed, is to shape the result."""
    changes: list[Change] = []
    for auction in Auction.each(call.table):
        in_time = (
            auction.terms.schedule.announced <= line.day <= auction.terms.schedule.registration_closes.date()
        )
        if (
            in_time
            and lifecycle.allows("preview", auction, call.now)
            and line.account in accounts_of(call, auction)
        ):
            opening = Opening.get(call.table, auction.id)
            if opening and opening.keying:
                changes.append(opening.prepared(call.actor.name).put())
    return changes


def require_idle(call: Call, line: Line) -> None:
    task = Task.get(call.table, line.held_by) if line.held_by else None
    if task and task.state in ("waiting", "running"):
        raise NotNow.because("money.split.running")


def amount_to_place(call: Call, line: Line, asked: int | None = None) -> int:
    require_idle(call, line)
    if not line.left:
        raise NotNow.because("office.line_is_placed")
    if asked and asked > line.left:
        raise Refused.because("office.more_than_left", field="amount", left=line.left)
    return asked or line.left
