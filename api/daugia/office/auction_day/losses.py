"""Ballots that are excluded or cost a deposit, and the rulings that are open on them."""

from dataclasses import dataclass
from typing import get_args

from daugia.office.auction_day.draft_result import Count
from daugia.problems import Problem
from daugia.rules.ballots import BallotRow, Effect, may_forfeit
from daugia.rules.faults import FORFEITABLE, UNWAIVABLE, Fault
from daugia.rules.result import Outcome


@dataclass(frozen=True)
class Loss:
    """An investor whose ballot is excluded, or who is about to lose some of their deposit."""

    code: str
    name: str
    faults: tuple[Fault, ...]
    forfeit: int
    shares_registered: int
    rows: list[int]
    bids: list[BallotRow]
    rulings: dict[Fault, list[Effect]]  # that could be recorded now


def loss_of(count: Count, outcome: Outcome) -> Loss:
    code = outcome.investor.code
    unopened = outcome.faults in ((Fault.LATE,), (Fault.DEPOSIT_SHORT,))
    of_other_round = (Fault.NO_REBID in outcome.faults) != count.is_rebid
    keyed = None if unopened or of_other_round else count.keyed.get(code)
    return Loss(
        code=code,
        name=count.registrations[code].name,
        faults=outcome.faults,
        forfeit=outcome.forfeit,
        shares_registered=outcome.investor.shares,
        rows=keyed.numbers if keyed else [],
        bids=keyed.rows if keyed else [],
        rulings=_open_rulings(count, code),
    )


def _open_rulings(count: Count, code: str) -> dict[Fault, list[Effect]]:
    return {
        fault: [effect for effect in get_args(Effect) if not objection(count, fault, effect)]
        for fault in count.faults.get(code, ())
        if fault in FORFEITABLE
    }


def objection(count: Count, fault: Fault, effect: Effect) -> Problem | None:
    if effect == "waive" and fault in (*UNWAIVABLE, Fault.NO_REBID):
        return Problem("office.unwaivable", field="effect")
    if effect == "forfeit" and not may_forfeit(count.auction.terms, fault):
        return Problem("protection.ruling_may_not_forfeit", field="effect")
    if count.is_rebid and fault is not Fault.NO_REBID and effect != "waive":
        takes_back_a_waiver = effect == "exclude" and ruled(count, fault)
        if not takes_back_a_waiver:
            return Problem("office.rule_on_no_rebid", field="fault")
    return None


def ruled(count: Count, fault: Fault) -> set[str]:
    earlier = count.round.ruled(count.call.files)
    return {code for each in earlier if each.fault == fault for code in each.codes}
