"""A count, boiled down to what the preview shows. A large auction's is stored until something changes it."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Any, TypeVar

from daugia.office.auction_day import bid_lists, publication_checks
from daugia.office.auction_day.bid_lists import Bidder, Demand, Show
from daugia.office.auction_day.draft_result import Count
from daugia.office.auction_day.extension import deadline_after
from daugia.office.auction_day.losses import Loss, loss_of
from daugia.office.auction_day.publication_checks import Blocker, Difference, Doubt
from daugia.office.auction_day.rebid import rebid_to_call
from daugia.office.engine.kept import Kept, kept, stored
from daugia.records.opening import Opening
from daugia.rules.ballots import without_words
from daugia.rules.faults import Failure, Fault
from daugia.rules.result import Summary
from daugia.rules.tie import Pending, Tied

PAGE = 200
KEPT_ABOVE = 1_000  # registrations
_IN_A_PART = 1_000
_NO_KEYING = Blocker("no_keying")  # every ballot would then look missing or blank
T = TypeVar("T")


@dataclass(frozen=True)
class TiedBidder:
    code: str
    name: str
    rebid: int | None
    tied: Tied


@dataclass(frozen=True)
class Verdict:
    """What publishing goes by. Nothing here depends on who has had a second look, or on who is asking."""

    fingerprint: str
    failure: Failure | None
    summary: Summary
    blockers: list[Blocker]  # but for the second looks
    doubts: list[str]  # their ids
    shaped_by: list[str]
    payment_closes: datetime
    pending: Pending | None

    def blocking(self, looked_at: Container[str]) -> list[Blocker]:
        waiting = sum(each not in looked_at for each in self.doubts)
        return [*self.blockers, *([Blocker("second_look", waiting)] if waiting else [])]

    def preparers(self, opening: Opening) -> set[str]:
        """Whoever has worked on this count, or whose work on an earlier one still stands in it."""
        return {*self.shaped_by, *opening.workers}


@dataclass(frozen=True)
class Figures(Verdict):
    registrations: int
    forfeits: int
    forfeiting: int
    faults: dict[Fault, int]
    differences: list[Difference]
    losses: int
    awaiting_second: list[str]
    unable: list[Loss]
    without_words: list[str]
    tied: list[TiedBidder]
    rebid_at: datetime | None
    lists: dict[Show, int]
    demand: Demand


@dataclass(frozen=True)
class Faults:
    """What a ruling can reach."""

    by_code: dict[str, tuple[Fault, ...]]
    unable: list[str]


_KINDS: dict[str, Any] = {
    "figures": Figures,
    "faults": Faults,
    "doubts": list[Doubt],
    "losses": list[Loss],
    "names": list[str],
    **dict.fromkeys(("bids", "winners", "changes"), list[Bidder]),
}


class Counted:
    def __init__(self, count: Count) -> None:
        self._parts: Kept = kept(
            count.call,
            count.basis,
            lambda: dict(_parts(count)),
            lambda name: _KINDS[name.partition("-")[0]],
            is_dear=lambda parts: parts["figures"].registrations > KEPT_ABOVE,
        )
        self.figures = self._parts.part("figures", Figures)

    def faults(self) -> Faults:
        return self._parts.part("faults", Faults)

    def doubts(self, places: Sequence[int]) -> list[Doubt]:
        return self._rows("doubts", places)

    def losses(self, first: int) -> list[Loss]:
        return self._rows("losses", range(first, min(first + PAGE, self.figures.losses)))

    def bidders(self, show: Show, places: Sequence[int]) -> list[Bidder]:
        return self._rows(show, places)

    def names(self, show: Show) -> list[str]:
        """Each row's code and name, folded, for a search."""
        return self._parts.part(f"names-{show}", list[str])

    def _rows(self, name: str, places: Sequence[int]) -> list[Any]:
        numbers = {place // _IN_A_PART for place in places}
        parts = {number: self._parts.part(f"{name}-{number}", _KINDS[name]) for number in numbers}
        return [parts[place // _IN_A_PART][place % _IN_A_PART] for place in places]


def verdict_of(count: Count) -> Verdict:
    """A review may go by the stored count. Publishing itself always counts again."""
    found = stored(count.call, count.basis()) if count.call.office.is_rehearsal else None
    if found:
        return found.part("figures", Figures)
    return _verdict(count, publication_checks.doubts(count), publication_checks.differences(count))


def _verdict(count: Count, doubts: list[Doubt], differences: list[Difference]) -> Verdict:
    result, blockers = count.result, publication_checks.blockers(count, differences)
    return Verdict(
        fingerprint=sha256(count.record).hexdigest(),
        failure=result.failure,
        summary=result.summary,
        blockers=blockers,
        doubts=[each.id for each in doubts],
        shaped_by=sorted(count.shapers),
        payment_closes=deadline_after(count),
        pending=None if _NO_KEYING in blockers else result.pending,
    )


def _parts(count: Count) -> Iterator[tuple[str, Any]]:
    result, called = count.result, rebid_to_call(count)
    doubts, differences = publication_checks.doubts(count), publication_checks.differences(count)
    verdict = _verdict(count, doubts, differences)
    judged = [] if _NO_KEYING in verdict.blockers else list(result.outcomes.values())
    losing = sorted(
        (each for each in judged if each.faults or each.forfeit), key=lambda each: not each.forfeit
    )
    faults, unable = (
        Counter(fault for each in losing for fault in each.faults),
        publication_checks.unable(count),
    )
    lists = bid_lists.lists_of(count)
    figures = Figures(
        **vars(verdict),
        registrations=len(count.registrations),
        forfeits=sum(each.forfeit for each in losing),
        forfeiting=sum(each.forfeit > 0 for each in losing),
        faults={fault: faults[fault] for fault in Fault if fault in faults},
        differences=differences[:PAGE],
        losses=len(losing),
        awaiting_second=count.awaiting_second,
        unable=[loss_of(count, result.outcomes[code]) for code in unable[:PAGE]] if judged else [],
        without_words=_without_words(count),
        tied=_tied(count) if judged else [],
        rebid_at=called.called.at if called else None,
        lists={show: len(rows) for show, rows in lists.items()},
        demand=bid_lists.whole_demand(count),
    )
    yield "figures", figures
    yield "faults", Faults({code: each for code, each in count.faults.items() if each}, unable)
    yield from _cut("doubts", doubts)
    yield from _cut("losses", [loss_of(count, each) for each in losing])
    for show, rows in lists.items():
        yield from _cut(show, rows)
        yield f"names-{show}", [bid_lists.searched(each) for each in rows]


def _cut(name: str, rows: list[T]) -> Iterator[tuple[str, list[T]]]:
    for number, start in enumerate(range(0, len(rows), _IN_A_PART)):
        yield f"{name}-{number}", rows[start : start + _IN_A_PART]


def _tied(count: Count) -> list[TiedBidder]:
    tie = count.result.tie
    if tie is None:
        return []
    prices = {each.code: each.price for each in tie.rebids}
    return [
        TiedBidder(code, count.registrations[code].name, prices.get(code), tie.part_of(code))
        for code in tie.codes
    ]


def _without_words(count: Count) -> list[str]:
    keying = count.round.keying
    if keying is None or "words" not in keying.columns:
        return []
    return without_words(row for each in count.keyed.values() if each.numbers for row in each.rows)
