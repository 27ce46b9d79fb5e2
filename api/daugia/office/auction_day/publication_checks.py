"""What must be put right, or looked at again, before a count can be published."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from daugia.office.announcing.editions import terms_of
from daugia.office.auction_day.draft_result import Count, Keyed
from daugia.office.casework.cases import is_unpublished
from daugia.office.desk.boxes import is_in_order, logged
from daugia.office.engine.eligibility import flows, overlooked
from daugia.office.money.agent_books import agencies
from daugia.office.money.bank_lines import unplaced
from daugia.office.money.placing import find_line
from daugia.records.registration import Registration
from daugia.rules.accounts import after_result
from daugia.rules.ballots import BallotRow, as_it_counts, is_late
from daugia.rules.faults import Failure, Fault

OUTLIER = 10  # times the starting price

BlockerKind = Literal[
    "no_keying",
    "unkeyed",
    "overlooked",
    "keyings_differ",
    "second_unfinished",
    "unable",
    "second_look",
    "draw",
    "first_round_changed",
]
DoubtKind = Literal[
    "outlier",
    "words",
    "words_prevail",
    "unlogged",
    "receipt_differs",
    "void_ballot",
    "which_ballot",
    "not_accepted",
    "nothing_opened",
    "unplaced_money",
    "agents_boxes",
    "already_refunded",
    "no_rebid",
    "file_overruled",
    "box_emptied",
]


@dataclass(frozen=True)
class Blocker:
    kind: BlockerKind
    count: int = 0
    codes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Doubt:
    id: str  # changes with the figures, so that a new upload needs a new look
    kind: DoubtKind
    code: str | None
    rows: list[int]
    bids: list[BallotRow]
    looked_at: bool
    looked_by: str | None = None
    amount: int | None = None  # the money in question


@dataclass(frozen=True)
class Difference:
    code: str
    first_rows: list[int]
    first: list[BallotRow]
    second_rows: list[int]
    second: list[BallotRow]


def blockers(count: Count, differences: Sequence[Difference]) -> list[Blocker]:
    """But for the second looks."""
    found: list[Blocker] = []
    pending = count.result.pending
    if count.round.keying is None and not _needs_no_keying(count):
        found.append(Blocker("no_keying"))
    listed: dict[BlockerKind, list[str]] = {
        **(_of_the_rebid(count) if count.is_rebid else _of_the_first_round(count, is_keyed=not found)),
        "keyings_differ": [each.code for each in differences],
        "second_unfinished": count.awaiting_second,
        "unable": [] if found else unable(count),
        "draw": list(pending.codes) if pending and pending.step == "draw" else [],
    }
    return found + [Blocker(kind, len(codes), tuple(codes[:50])) for kind, codes in listed.items() if codes]


def _of_the_first_round(count: Count, *, is_keyed: bool) -> dict[BlockerKind, list[str]]:
    undecided = [code for code, each in count.registrations.items() if overlooked(count.auction.terms, each)]
    return {"unkeyed": unkeyed(count) if is_keyed else [], "overlooked": undecided}


def _of_the_rebid(count: Count) -> dict[BlockerKind, list[str]]:
    changed = [code for code, each in count.registrations.items() if is_unpublished(count.auction, each)]
    return {"first_round_changed": changed}


def unkeyed(count: Count) -> list[str]:
    """Received, due to be opened, and missing from the list."""
    return [
        code
        for code, outcome in count.result.outcomes.items()
        if Fault.BLANK in outcome.faults and not (code in count.keyed and count.keyed[code].rows)
    ]


def unable(count: Count) -> list[str]:
    """About to forfeit, though the organiser never gave them a good ballot in time."""
    if count.is_rebid:
        return [
            code for code in _absent(count) if count.result.outcomes[code].forfeit and not _told(count, code)
        ]
    if not any(each.ballots for each in count.registrations.values()):  # they were issued by hand
        return []
    found = []
    for code, outcome in count.first_round.outcomes.items():
        if not (outcome.faults and outcome.forfeit):
            continue
        registration, ballot = count.registrations[code], count.registrations[code].ballot
        too_late = ballot is None and _came_after_closing(count, _eligible_since(registration))
        made_do = ballot and ballot.replacement_unmet and {Fault.DAMAGED, Fault.LATE} & set(outcome.faults)
        if too_late or registration.replacement or made_do:
            found.append(code)
    return found


def _absent(count: Count) -> list[str]:
    """Tied, and not in the list of re-bids."""
    return [code for code, faults in count.faults.items() if {Fault.NO_REBID, Fault.NO_BALLOT} <= {*faults}]


def _told(count: Count, code: str) -> bool:
    """Of the re-bid, before it was held."""
    assert count.rebid is not None
    called, deliveries = count.rebid.called, count.registrations[code].deliveries
    return any(each.result >= called.number and each.at < called.at for each in deliveries)


def _came_after_closing(count: Count, since: datetime) -> bool:
    """By the deadline of that moment: a later extension may have been for two minutes."""
    notices = count.auction.notices
    then = next((each for each in reversed(notices) if each.issued < since), notices[0])
    editions = (terms_of(count.call, then), count.auction.terms)
    return not all(terms.schedule.deadline("ballots_close").admits(since) for terms in editions)


def _eligible_since(registration: Registration) -> datetime:
    """An early record does not say, but its deposit was no sooner known than recorded."""
    recorded = (each.recorded for each in registration.standing_entries if each.kind != "refund")
    return registration.eligible_since or max(recorded)


def doubts(count: Count) -> list[Doubt]:
    """None is marked as looked at: a second look does not change the count, so the preview adds that."""
    terms = count.auction.terms

    def doubt(
        kind: DoubtKind, code: str | None, keyed: Keyed, about: object = None, amount: int | None = None
    ) -> Doubt:
        name = count.call.office.digest("doubt", kind, code or "", repr((keyed.rows, about)))[:10]
        return Doubt(
            name, kind, code, keyed.numbers or keyed.void, keyed.rows, looked_at=False, amount=amount
        )

    logged = _log_is_used(count)
    found = [
        doubt(kind, code, keyed)
        for code, keyed in count.keyed.items()
        for kind in (_about_the_price(count, code) if count.is_rebid else _about(count, code, logged))
    ]
    for code, keyed in count.keyed.items():
        if keyed.overrules and _differ(count, code, keyed, keyed.overrules):
            found.append(doubt("file_overruled", code, keyed, keyed.overrules.rows))
    if not logged and (missing := _perhaps_in_the_box(count)):
        found.append(doubt("box_emptied", None, Keyed([], [], []), missing))
    if count.is_rebid and count.round.keying:  # no envelope log would show that a re-bid was left out
        found += [doubt("no_rebid", code, Keyed([], [], [])) for code in _absent(count)]
    if count.opening.keying is None and _needs_no_keying(count):
        found.append(doubt("nothing_opened", None, Keyed([], [], []), count.result.failure))
    schedule = terms.schedule
    lines = unplaced(count.call, count.auction, schedule.announced, schedule.registration_closes.date())
    if lines and not count.is_rebid:
        waiting = sum(find_line(count.call, each).left for each in lines)
        found.append(doubt("unplaced_money", None, Keyed([], [], []), lines, waiting))
    if not count.is_rebid and (boxes := _boxes_in_doubt(count)):
        found.append(doubt("agents_boxes", None, Keyed([], [], []), boxes))
    for code, debt in _debts(count).items():
        found.append(doubt("already_refunded", code, Keyed([], [], []), debt, debt))
    return found


def _boxes_in_doubt(count: Count) -> list[str]:
    """The agents whose box has not come, or does not hold what the log says."""
    found = agencies(count.call, count.auction).values()
    in_log: defaultdict[str | None, list[str]] = defaultdict(list)
    for client in count.registrations.values() if found else ():
        in_log[client.agent] += logged([client])
    return [each.id for each in found if not is_in_order(count.call, count.auction, each, in_log[each.id])]


def _perhaps_in_the_box(count: Count) -> list[str]:
    """An upload says that the keying is finished. On the page, with no envelope log, nothing does."""
    keying = count.round.keying
    if count.is_rebid or keying is None or keying.rows:
        return []
    return [code for code, faults in count.faults.items() if Fault.NO_BALLOT in faults]


def _debts(count: Count) -> dict[str, int]:
    """What a correction would leave investors owing back."""
    if not count.auction.correcting:
        return {}
    terms, outcomes = count.auction.terms, count.result.outcomes
    accounts = {
        code: after_result(flows(terms, count.registrations[code]), outcomes[code]) for code in outcomes
    }
    return {code: each.debt for code, each in accounts.items() if each.debt}


def differences(count: Count) -> list[Difference]:
    second, nothing, awaited = count.keyed_again, Keyed([], [], []), set(count.awaiting_second)
    if second is None:
        return []
    pairs = (
        (code, count.keyed.get(code, nothing), second.get(code, nothing)) for code in count.registrations
    )
    return [
        Difference(code, one.numbers, one.rows, other.numbers, other.rows)
        for code, one, other in pairs
        if code not in awaited and _differ(count, code, one, other)
    ]


def _differ(count: Count, code: str, one: Keyed, other: Keyed) -> bool:
    """On the page nobody types a time of receipt that the log has."""
    ballot = count.registrations[code].ballot
    timed = bool(one.numbers and other.numbers) or not (ballot and ballot.envelope)
    return _written(count, one, timed=timed) != _written(count, other, timed=timed)


def _written(count: Count, keyed: Keyed, *, timed: bool) -> set[tuple[object, ...]]:
    """What decides the result. One typist may leave out words that agree with the figures."""
    terms = count.auction.terms
    return {
        (
            row.price,
            row.quantity,
            row.words or row.price,
            frozenset(row.marks),
            timed and is_late(terms, row.received, by_post=row.by_post),
        )
        for row in keyed.rows
    }


def _about(count: Count, code: str, log_is_used: bool) -> Iterator[DoubtKind]:
    terms, keyed, registration = count.auction.terms, count.keyed[code], count.registrations[code]
    outcome, ballot = count.result.outcomes.get(code), registration.ballot
    if outcome is None:
        yield "not_accepted"
        return
    if not outcome.eligible:
        return
    if keyed.void:
        yield "void_ballot"
    yield from _about_the_price(count, code)
    if ballot and (envelope := ballot.envelope):
        late = is_late(terms, envelope.received, by_post=envelope.by_post)
        if any(
            row.received and is_late(terms, row.received, by_post=row.by_post) != late for row in keyed.rows
        ):
            yield "receipt_differs"
    elif keyed.rows and log_is_used:
        yield "unlogged"
    elif keyed.rows and any(each.voided for each in registration.ballots):
        yield "which_ballot"


def _about_the_price(count: Count, code: str) -> Iterator[DoubtKind]:
    terms, keyed = count.auction.terms, count.keyed[code]
    outcome = (count.result if count.is_rebid else count.first_round).outcomes[code]
    if any(award.price >= OUTLIER * terms.lowest_price for award in outcome.awards):
        yield "outlier"
    if Fault.WORDS_MISMATCH in count.faults.get(code, ()):
        yield "words"
    if any(as_it_counts(terms, row) != row for row in keyed.rows):
        yield "words_prevail"


def _log_is_used(count: Count) -> bool:
    return any(each.ballot and each.ballot.envelope for each in count.registrations.values())


def _needs_no_keying(count: Count) -> bool:
    failure = count.result.failure
    return failure is Failure.TOO_FEW_INVESTORS or (
        failure is Failure.TOO_FEW_BALLOTS and _log_is_used(count)
    )
