"""The secret preview of a result, and the second looks and rulings that shape it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated, Literal

from pydantic import Field, field_validator

from daugia.office.auction_day import bid_lists
from daugia.office.auction_day.bid_lists import BidList, Show, Showing
from daugia.office.auction_day.counted import PAGE, Counted, TiedBidder
from daugia.office.auction_day.draft_result import Count
from daugia.office.auction_day.keying import open_day, prepare
from daugia.office.auction_day.losses import Loss, objection, ruled
from daugia.office.auction_day.publication_checks import Blocker, Difference, Doubt
from daugia.office.engine.core import Call, Done
from daugia.office.engine.forms import Form, Hidden, Invalid, Nothing, Prose
from daugia.problems import NotNow, Problem, Refused
from daugia.records.auction import Auction
from daugia.records.opening import Complaint, Keying, RecordedRuling
from daugia.records.reading import worked_out
from daugia.rules.ballots import Effect, Ruling
from daugia.rules.faults import FORFEITABLE, Failure, Fault
from daugia.rules.result import Summary
from daugia.rules.text import fold
from daugia.rules.tie import Pending


class SecondLook(Form):
    doubts: Annotated[list[Hidden], Field(min_length=1, max_length=PAGE)]


class Rule(Form):
    fault: Fault
    effect: Effect
    codes: Prose | None = None  # absent: every ballot with that fault
    unable: bool = False  # instead of codes: all who were given no good ballot in time
    reason: Prose

    @field_validator("fault")
    @classmethod
    def _of_a_ballot(cls, fault: Fault) -> Fault:
        if fault not in FORFEITABLE:
            raise Invalid(Problem("form.not_choice"))
        return fault


@dataclass(frozen=True)
class Preview:
    fingerprint: str  # approve with it: it is the SHA-256 of the record that will be sealed
    failure: Failure | None
    summary: Summary
    forfeits: int
    forfeiting: int
    faults: dict[Fault, int]
    blockers: list[Blocker]
    doubts: list[Doubt]  # those not yet looked at come first
    differences: list[Difference]
    losses: list[Loss]
    after: str | None  # for more losses
    keying: Keying | None
    second_keying: Keying | None
    rulings: tuple[RecordedRuling, ...]
    prepared_by: tuple[str, ...]
    present: tuple[str, ...]
    complaints: tuple[Complaint, ...]
    unable: list[Loss]  # who were given no good ballot in time: a ruling must return their deposits
    without_words: list[str]  # codes with a price in figures alone, where the list has a column for words
    payment_closes: datetime  # as publishing now would leave it
    round: Literal["first", "rebid"]  # that the keying, rulings and second looks belong to
    tied: list[TiedBidder]
    pending: Pending | None
    rebid_at: datetime | None  # of the re-bid that publishing would call, unless the approver names another
    listed: BidList


def count_now(call: Call, auction_id: str, step: str) -> Count:
    """A rehearsal and its step share one count, if nothing has changed between them."""
    count = Count(call, *open_day(call, auction_id, step))
    basis, earlier = count.basis(), worked_out().pop("count", None)
    if earlier and earlier[0] == basis:
        vars(count).update(vars(earlier[1]) | vars(count))
    del earlier
    worked_out()["count"] = basis, count
    _require_blind(count, lambda: count.awaiting_second)
    return count


def counted_now(call: Call, auction_id: str, step: str) -> tuple[Count, Counted]:
    """The count is only for its auction and its opening: asking it for more reads every registration."""
    count = Count(call, *open_day(call, auction_id, step))
    counted = Counted(count)
    _require_blind(count, lambda: counted.figures.awaiting_second)
    return count, counted


def _require_blind(count: Count, awaiting: Callable[[], list[str]]) -> None:
    second = count.round.second_keying
    if second and count.call.actor.name in second.typists and (codes := awaiting()):
        raise NotNow.because("keying.finish_second", count=len(codes), codes=codes[:20])


def note_view(call: Call, auction_id: str) -> None:
    """Before any bid is shown: if the view cannot be recorded, it does not happen."""
    call.commit("view_bids", Done(auction_id))


def preview(call: Call, form: Showing, auction_id: str) -> Preview:
    count, counted = counted_now(call, auction_id, "preview")
    opening, figures = count.round, counted.figures
    looks = count.looks()
    order = sorted(range(len(figures.doubts)), key=lambda place: figures.doubts[place] in looks)
    first = int(form.after) if form.after and form.after.isdecimal() else 0
    note_view(call, auction_id)
    return Preview(
        fingerprint=figures.fingerprint,
        failure=figures.failure,
        summary=figures.summary,
        forfeits=figures.forfeits,
        forfeiting=figures.forfeiting,
        faults=figures.faults,
        blockers=figures.blocking(looks),
        doubts=[
            replace(each, looked_at=each.id in looks, looked_by=looks.get(each.id))
            for each in counted.doubts(order[:PAGE])
        ],
        differences=figures.differences,
        losses=counted.losses(first),
        after=str(first + PAGE) if first + PAGE < figures.losses else None,
        keying=opening.keying,
        second_keying=opening.second_keying,
        rulings=tuple(each.whole(call.files) for each in opening.rulings),
        prepared_by=tuple(sorted(figures.preparers(count.opening) | opening.workers)),
        present=opening.present,
        complaints=opening.complaints,
        unable=figures.unable,
        without_words=figures.without_words,
        payment_closes=figures.payment_closes,
        round="rebid" if count.is_rebid else "first",
        tied=figures.tied,
        pending=figures.pending,
        rebid_at=figures.rebid_at,
        listed=_bid_list(count.auction, counted, form),
    )


def _bid_list(auction: Auction, counted: Counted, form: Showing) -> BidList:
    counts, size = counted.figures.lists, bid_lists.PAGE
    show: Show = (
        form.show if form.show and form.show in counts else "changes" if auction.correcting else "bids"
    )
    places: Sequence[int] = range(counts[show])
    if wanted := fold(form.q or ""):
        places = [place for place, text in enumerate(counted.names(show)) if wanted in text]
    pages = max(-(-len(places) // size), 1)
    page = min(form.page, pages)
    return BidList(
        show=show,
        counts=counts,
        found=len(places),
        page=page,
        pages=pages,
        items=counted.bidders(show, places[(page - 1) * size : page * size]),
        demand=counted.figures.demand,
        published=auction.results[-1].summary if auction.correcting else None,
    )


def look_again(call: Call, form: SecondLook, auction_id: str) -> Done:
    count, counted = counted_now(call, auction_id, "look_again")
    current = set(counted.figures.doubts)
    if not current.issuperset(form.doubts):
        raise NotNow.because("office.count_changed")
    looks = {doubt: by for doubt, by in count.looks().items() if doubt in current}
    after = count.round.with_looks(call.files, looks | dict.fromkeys(form.doubts, call.actor.name))
    return prepare(call, "look_again", count.opening, after, count=len(form.doubts))


def rule(call: Call, form: Rule, auction_id: str) -> Done:
    count, counted = counted_now(call, auction_id, "rule")
    if problem := objection(count, form.fault, form.effect):
        raise Refused([problem])
    reach = counted.faults()
    having = [code for code, faults in reach.by_code.items() if form.fault in faults]
    if form.unable:
        unable = set(reach.unable)
        having = [code for code in having if code in unable]
    codes = list(dict.fromkeys(re.findall(r"[^\s,;]+", form.codes.upper()))) if form.codes else having
    if strangers := sorted(set(codes) - ruled(count, form.fault) - set(having)):
        raise Refused.because("office.has_no_such_fault", field="codes", codes=strangers[:20])
    if not codes:
        raise Refused.because("office.nobody_has_fault", field="fault")
    ruling = RecordedRuling(
        ruling=Ruling(tuple(codes), form.fault, form.effect, form.reason), by=call.actor.name, at=call.now
    )
    after = count.round.but(rulings=(*count.round.rulings, ruling.stored(call.files)))
    return prepare(call, "rule", count.opening, after, fault=form.fault, effect=form.effect, count=len(codes))


def withdraw_last_ruling(call: Call, form: Nothing, auction_id: str) -> Done:
    """For one that was typed in wrongly. One that a published result rests on can only be overruled."""
    auction, opening = open_day(call, auction_id, "withdraw_ruling")
    rulings = opening.round.rulings
    if not rulings or (auction.result and rulings[-1].at <= auction.result.published):
        raise NotNow.because("office.no_ruling")
    last = rulings[-1].whole(call.files).ruling
    after = opening.round.but(rulings=rulings[:-1])
    return prepare(
        call, "withdraw_ruling", opening, after, fault=last.fault, effect=last.effect, count=len(last.codes)
    )
