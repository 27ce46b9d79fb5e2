"""An agent passing its clients' proceeds and forfeits on to the organiser."""

from typing import Literal

from daugia.office.casework.agencies import agency_of, find_agent
from daugia.office.engine.core import Call, Done
from daugia.office.engine.forms import Amount, Day, Form, Reason
from daugia.office.engine.forms import Line as Text
from daugia.office.money.ledger import check_announced_by, check_day, first_day
from daugia.office.money.placing import (
    RecordedBefore,
    amount_to_place,
    find_line,
    line_changes,
    passing_reversal,
    same_money,
)
from daugia.problems import NotFound, NotNow, Refused
from daugia.records.agency import Agency, Passing
from daugia.records.auction import Auction
from daugia.records.bank import Line, Placing
from daugia.store import Change

_MOST = 500  # they are all in one stored item


class PassingByHand(Form):
    direction: Literal["from_agent", "to_agent"] = "from_agent"
    amount: Amount
    paid_on: Day
    note: Text | None = None


class FromAgent(Form):
    payer: Text  # AUCTION/AGENT
    amount: Amount | None = None  # absent: all that is left
    recorded_before: RecordedBefore | None = None


def record_passing(call: Call, form: PassingByHand, auction_id: str, agent_id: str) -> Done:
    auction = call.auction_for("record_passing", auction_id)
    agency = _holding(call, auction, agent_id)
    check_day(call, form.paid_on, first_day(auction))
    amount = form.amount if form.direction == "from_agent" else -form.amount
    _check_amount(agency, amount)
    passing = Passing(
        id=call.new_id(), amount=amount, on=form.paid_on, by=call.actor.name, note=form.note or ""
    )
    after = agency.but(passings=(*agency.passings, passing))
    return call.commit("record_passing", Done(auction_id, id=agent_id), after.put(), amount=amount)


def reverse_passing(call: Call, form: Reason, auction_id: str, agent_id: str, passing_id: str) -> Done:
    agency = _holding(call, call.auction_for("reverse_passing", auction_id), agent_id)
    passing = standing_passing(agency, passing_id)
    if passing.line:
        raise NotNow.because("office.entry_is_from_statement")
    after = agency.but(passings=(*agency.passings, passing_reversal(call, passing, form.reason)))
    return call.commit("reverse_passing", Done(auction_id, id=agent_id), after.put(), amount=passing.amount)


def assign_to_agent(call: Call, form: FromAgent, line_id: str) -> Done:
    line = find_line(call, line_id)
    auction_id, _, agent_id = form.payer.partition("/")
    amount = amount_to_place(call, line, form.amount)
    changes = from_agent(call, call.auction(auction_id), agent_id, line, amount, form.recorded_before)
    return call.commit("assign_to_agent", Done(auction_id, id=agent_id), *changes, amount=amount)


def is_in_doubt(agency: Agency, line: Line) -> bool:
    """It may be a transfer that was recorded by hand with another day or amount."""
    return bool(_by_hand(agency)) and not _confirmed(agency, line, line.amount)


def from_agent(
    call: Call, auction: Auction, agent_id: str, line: Line, amount: int, answer: RecordedBefore | None = None
) -> list[Change]:
    if line.agent:
        raise NotNow.because("agents.not_the_organisers_line")
    agency = _holding(call, auction, agent_id)
    check_announced_by(auction, line.day, field="payer")
    same = _replaced(agency, line, amount, answer)
    _check_amount(agency, amount - (same.amount if same else 0))
    passing = Passing(id=call.new_id(), amount=amount, on=line.day, by=call.actor.name, line=line.id)
    replaced = [passing_reversal(call, same, "")] if same else []
    placing = Placing(
        id=passing.id,
        use="passed_on",
        amount=amount,
        auction=auction.id,
        agent=agent_id,
        at=call.now,
        by=call.actor.name,
        instead_of=same.id if same else None,
    )
    return [
        agency.but(passings=(*agency.passings, *replaced, passing)).put(),
        *line_changes(call, line, placing),
    ]


def standing_passing(agency: Agency, passing_id: str) -> Passing:
    passing = next((each for each in agency.standing_passings if each.id == passing_id), None)
    if passing is None:
        raise NotFound.because("office.no_entry")
    return passing


def _by_hand(agency: Agency) -> list[Passing]:
    return [each for each in agency.standing_passings if each.amount > 0 and not each.line]


def _confirmed(agency: Agency, line: Line, amount: int) -> Passing | None:
    return next((each for each in _by_hand(agency) if (each.amount, each.on) == (amount, line.day)), None)


def _replaced(agency: Agency, line: Line, amount: int, answer: RecordedBefore | None) -> Passing | None:
    """The transfer recorded by hand that is this same money."""
    by_hand = _by_hand(agency)
    if answer == "same":
        return same_money(by_hand, amount, lambda each: abs(each.on - line.day))
    if answer == "further":
        return None
    same = _confirmed(agency, line, amount)
    if not same and (days := [each.on for each in by_hand if each.amount == amount]):
        raise Refused.because("agents.maybe_recorded", field="recorded_before", amount=amount, days=days)
    return same


def _holding(call: Call, auction: Auction, agent_id: str) -> Agency:
    if find_agent(call, auction.terms, agent_id).account is None:
        raise NotNow.because("agents.holds_no_money")
    return agency_of(call, auction.id, agent_id)


def _check_amount(agency: Agency, amount: int) -> None:
    """Neither side can send more than it holds of these clients' money."""
    if len(agency.passings) >= _MOST:
        raise NotNow.because("office.too_many_entries", limit=_MOST)
    with_organiser = agency.passed_on + agency.tally.direct
    with_agent = agency.tally.money_in - agency.tally.refunded - with_organiser
    most = max(with_agent if amount > 0 else with_organiser, 0)
    if abs(amount) > most:
        raise Refused.because("agents.more_than_held", field="amount", most=most)
