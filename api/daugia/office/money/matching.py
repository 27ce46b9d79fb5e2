"""Giving a new statement line to its investor, but only on a sure reference and when nothing looks wrong."""

from dataclasses import dataclass
from datetime import datetime
from itertools import chain

from daugia.lazy import cached_property
from daugia.office.announcing.editions import accounts_of
from daugia.office.casework.agencies import agency_of
from daugia.office.casework.cases import Case, namesakes, open_case
from daugia.office.casework.standing import standing, standings
from daugia.office.engine.core import Call, Done
from daugia.office.money.custody import came_direct, can_hold
from daugia.office.money.ledger import first_day, recorded_by_hand
from daugia.office.money.passing import from_agent, is_in_doubt
from daugia.office.money.placing import credited, line_changes, references_of, to_investor
from daugia.office.money.suggestions import Directory
from daugia.problems import NotNow, Refused
from daugia.records.auction import Auction
from daugia.records.bank import Caution, Line, Use
from daugia.records.indexes import Reference
from daugia.records.registration import Entry, Registration
from daugia.rules.accounts import timing
from daugia.rules.agents import passing_reference
from daugia.rules.moments import local
from daugia.rules.references import is_spelt_by_chance, references_in


@dataclass
class Matcher:
    started: Call
    account: str
    agent: str | None = None  # whose account it is

    @cached_property
    def directory(self) -> Directory:
        call = self.started
        auctions = [each for each in Auction.each(call.table) if self._uses(each) and not each.settlement]
        everybody = chain.from_iterable(standings(call, each) for each in auctions)
        return Directory(each for each in everybody if self._takes(each.auction, each.registration))

    @cached_property
    def passing_references(self) -> dict[str, tuple[str, str]]:
        """The auction and the agent that each stands for."""
        auctions = [] if self.agent else [each for each in Auction.each(self.started.table) if each.notices]
        return {
            passing_reference(auction.terms, agent.id): (auction.id, agent.id)
            for auction in auctions
            for agent in auction.terms.agents
            if agent.account
        }

    def place(self, call: Call, line: Line) -> str:
        """Stores the line, with its investor or in the queue, and gives its state."""
        referred = references_of(call, line.memo)
        if payers := [
            self.passing_references[each]
            for each in references_in(line.memo)
            if each in self.passing_references
        ]:
            if len(payers) == 1 and not (referred or line.caution) and _pass_on(call, line, *payers[0]):
                return "passed_on"
            line = _wary(line, line.caution or "from_agent")
        if self.agent and (clients := [each for each in referred if self._is_client(call, each)]) != referred:
            line, referred = _wary(line, line.caution or "not_a_client"), clients
        sure = [each for each in referred if not is_spelt_by_chance(each.id, line.memo)]
        if len(sure) == 1 and not line.caution:
            case = open_case(call, sure[0].auction, sure[0].code)
            outcome = _match(case, line) if self._uses(case.auction) else _wary(line, "other_account")
            if isinstance(outcome, str):
                return outcome
            line = outcome
        whose = [(each.auction, each.code) for each in referred]
        suggestions = self.directory.suggest(f"{line.memo} {line.payer or ''}", line.amount, whose)
        if not whose and line.caution in ("from_agent", "not_a_client"):
            suggestions = ()
        if line.waiting == "unmatched" and (suggestions or line.caution):
            line = line.but(waiting="suggested")
        call.write(*line_changes(call, line.but(suggestions=suggestions)))
        return line.waiting

    def _uses(self, auction: Auction) -> bool:
        return self.account in accounts_of(self.started, auction)

    def _takes(self, auction: Auction, registration: Registration) -> bool:
        return can_hold(self.agent, auction.terms, registration)

    def _is_client(self, call: Call, reference: Reference) -> bool:
        registration = Registration.get(call.table, reference.code, reference.auction)
        return registration is not None and self._takes(call.auction(reference.auction), registration)


def _pass_on(call: Call, line: Line, auction_id: str, agent_id: str) -> bool:
    if is_in_doubt(agency_of(call, auction_id, agent_id), line):
        return False
    try:
        changes = from_agent(call, call.auction(auction_id), agent_id, line, line.amount)
    except Refused:  # it is more than the agent holds, and a person must see why
        return False
    call.commit("assign_to_agent", Done(auction_id, id=agent_id), *changes, amount=line.amount)
    return True


def _match(case: Case, line: Line) -> Use | Line:
    """What became of the money, or else the line with the reason why it must wait."""
    if line.day < first_day(case.auction):
        return _wary(line, "before_announcement")
    at = credited(case.terms, line)
    if at is None:
        return line.but(waiting="needs_time")
    instead_of = _confirms(case, line, at)
    caution = None if instead_of else caution_about(case, line, at)
    if instead_of is None and (by_hand := recorded_by_hand(case.registration)):
        # If it is that money after all, it has been counted and there is nothing to warn of.
        counted = timing(case.terms.schedule, at) in {
            timing(case.terms.schedule, each.at) for each in by_hand
        }
        return line.but(waiting="maybe_recorded", caution=None if counted else caution)
    if caution:
        return _wary(line, caution)
    use: Use = "confirmed" if instead_of else "matched"
    try:
        changes = to_investor(case, line, line.amount, at, use, instead_of)
    except NotNow:
        return _wary(line, "ledger_full")
    done = Done(case.auction.id, case.registration.code)
    case.call.commit("match_line", done, *changes, amount=line.amount)
    return use


def _wary(line: Line, caution: Caution) -> Line:
    return line.but(caution=caution)


def _confirms(case: Case, line: Line, at: datetime) -> Entry | None:
    schedule = case.terms.schedule
    for entry in recorded_by_hand(case.registration):
        alike = (entry.amount, local(entry.at).date(), entry.direct) == (
            line.amount,
            line.day,
            came_direct(case, line),
        )
        if alike and timing(schedule, entry.at) == timing(schedule, at):
            return entry
    return None


def caution_about(case: Case, line: Line, at: datetime) -> Caution | None:
    """Where crediting the investor would count money twice, or quietly send back money that came in time."""
    call, auction, registration = case.call, case.auction, case.registration
    counts_as = timing(case.terms.schedule, at)
    if registration.person is None:
        return "erased"
    if any(each.kind == "cash" and each.amount == line.amount for each in registration.standing_entries):
        return "cash"
    if registration.withdrawn:
        others = namesakes(call, auction.id, registration.person.identity_number)
        return (
            "registered_again"
            if any(not each.withdrawn and can_hold(line.agent, case.terms, each) for each in others)
            else None
        )
    if counts_as == "deposit" and auction.result and not (auction.correcting or auction.annulled):
        return "after_result"
    if counts_as == "payment" and auction.settlement:
        stands = standing(call, auction, registration)
        if stands.outcome and stands.purchase and stands.purchase.shares_bought < stands.outcome.shares_won:
            return "after_settlement"
    return None
