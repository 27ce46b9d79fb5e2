"""The registration that the desk should look at next."""

from dataclasses import dataclass

from daugia.office.desk.search import next_to_review, waiting_count
from daugia.office.engine.core import Call
from daugia.office.engine.forms import Nothing, Paging
from daugia.office.reports.registration_view import CaseView, case_view


@dataclass(frozen=True)
class Queue:
    case: CaseView | None
    waiting: int  # in all, up to paging.MOST_COUNTED


def review_queue(call: Call, form: Paging, auction_id: str) -> Queue:
    """`after` is the code of the last one seen, so that a skipped one does not come straight back."""
    found = next_to_review(call, call.auction(auction_id), form.after)
    case = case_view(call, Nothing(), auction_id, found.code) if found else None
    return Queue(case, waiting_count(call, auction_id))
