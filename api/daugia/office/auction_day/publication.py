"""Publishing a result, first or corrected, and recording how each investor was told."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from daugia.office.auction_day.counted import verdict_of
from daugia.office.auction_day.extension import with_time_to_pay
from daugia.office.auction_day.minutes import keep_minutes
from daugia.office.auction_day.preview import count_now
from daugia.office.auction_day.rebid import opening_once_published, rebid_to_call
from daugia.office.casework.cases import all_gates, open_case
from daugia.office.casework.standing import take_off_lists
from daugia.office.engine import lifecycle
from daugia.office.engine.core import Call, Done, Download
from daugia.office.engine.forms import Form, Hidden, Moment, Nothing, Paging
from daugia.office.engine.kept import kept
from daugia.problems import NotNow, Problem, Refused
from daugia.records.auction import Auction, PublishedResult
from daugia.records.blobs import keep_blob, read_blob
from daugia.records.registration import Delivered, Delivery, Registration
from daugia.records.results import keep_result, read_result, read_settlement
from daugia.rules.report import report

PAGE = 1000


class Approval(Form):
    fingerprint: Hidden  # of the preview that the approver saw


class TieApproval(Approval):
    rebid_at: Moment | None = None


class Delivering(Form):
    how: Delivered
    delivered: Moment | None = None


@dataclass(frozen=True)
class ResultView:
    number: int
    fingerprint: str
    result: dict[str, Any]  # as `daugia clear --json` prints it, a page of investors at a time
    after: str | None


def publish_tie(call: Call, form: TieApproval, auction_id: str) -> Done:
    """The same approval, with a say in when the re-bid is."""
    return publish_result(call, form, auction_id, rebid_at=form.rebid_at)


def publish_result(call: Call, form: Approval, auction_id: str, *, rebid_at: datetime | None = None) -> Done:
    gates = all_gates(call, auction_id)
    count = count_now(call, auction_id, "publish_result")
    auction, verdict = count.auction, verdict_of(count)
    if verdict.fingerprint != form.fingerprint:
        raise NotNow.because("office.count_changed")
    if blockers := verdict.blocking(count.looks()):
        raise NotNow(
            Problem(f"office.blocker.{each.kind}", {"count": each.count, "codes": each.codes})
            for each in blockers
        )
    if call.actor.name in verdict.preparers(count.opening):
        raise NotNow.because("office.second_person")
    rebid = rebid_to_call(count, rebid_at) if verdict.pending else None
    if rebid_at and not rebid:
        raise NotNow.because("office.no_tie")
    for_real = not call.office.is_rehearsal  # a review shows nothing of the files, which take the longest
    published = PublishedResult(
        number=len(auction.results) + 1,
        published=call.now,
        blob=keep_result(call.files, count.result) if for_real else "",
        failure=verdict.failure,
        summary=verdict.summary,
        record=keep_blob(call.files, count.record) if for_real else verdict.fingerprint,
        reason=auction.correcting or "",
        minutes=keep_minutes(count, rebid) if for_real else "",
        rebid=rebid.called if rebid else None,
    )
    after = auction.but(results=(*auction.results, published), correcting=None)
    after = with_time_to_pay(count, after, verdict.payment_closes)
    call.later("site", "publish", auction_id)
    news = "corrected_result" if auction.correcting else "result"
    call.later("mail", "tell_all", auction_id, news="tie" if rebid else news)
    writes = [after.put(), opening_once_published(count, rebid).put(), *(gate.put() for gate in gates)]
    done = call.commit(
        "publish_result", Done(auction_id, id=published.record), *writes, number=published.number
    )
    if for_real:
        take_off_lists(call, auction_id)
    return done


def record_delivery(call: Call, form: Delivering, auction_id: str, code: str) -> Done:
    case = open_case(call, auction_id, code)
    lifecycle.require("record_delivery", case.auction, call.now)
    if form.delivered and form.delivered > call.now:
        raise Refused.because("office.in_the_future", field="delivered")
    after = delivered(
        case.auction, case.registration, Delivery(result=0, how=form.how, at=form.delivered or call.now)
    )
    return case.commit("record_delivery", after, how=form.how)


def delivered(auction: Auction, registration: Registration, delivery: Delivery) -> Registration:
    delivery = delivery.but(result=auction.results[-1].number)
    others = (
        each for each in registration.deliveries if (each.result, each.how) != (delivery.result, delivery.how)
    )
    return registration.but(deliveries=(*others, delivery))


def result_view(call: Call, form: Paging, auction_id: str) -> ResultView:
    auction = call.auction_for("result", auction_id)
    published = auction.results[-1]
    settled = auction.settlement.blob if auction.settlement else None
    pages = kept(
        call,
        lambda: ("result", published.blob, settled),
        lambda: _result_pages(call, published.blob, settled),
        lambda name: list[str] if name == "firsts" else dict[str, Any],
        is_dear=lambda parts: len(parts["firsts"]) > 2,
    )
    after, firsts = form.after or "", pages.part("firsts", list[str])
    at = max(bisect_right(firsts, after) - 1, 0)
    near = [pages.part(f"page-{number}", dict[str, Any]) for number in range(at, min(at + 2, len(firsts)))]
    codes = [code for page in near for code in page["investors"] if code > after]
    more = len(codes) > PAGE or at + 2 < len(firsts)
    data = pages.part("rest", dict[str, Any])
    for part, name in ((data, "investors"), (data.get("settlement"), "purchases")):
        if part:
            rows = {code: row for page in near for code, row in page[name].items()}
            part["investors"] = {code: rows[code] for code in codes[:PAGE]}
    return ResultView(published.number, published.record, data, codes[PAGE - 1] if more else None)


def _result_pages(call: Call, blob: str, settled: str | None) -> dict[str, Any]:
    """The report, with its investors cut into pages in the order of their codes."""
    rest = report(read_result(call.files, blob), read_settlement(call.files, settled) if settled else None)
    investors, rest["investors"] = rest["investors"], {}
    purchases = rest["settlement"].pop("investors") if settled else {}
    codes = sorted(investors)
    parts: dict[str, Any] = {"rest": rest, "firsts": codes[::PAGE]}
    for number, start in enumerate(range(0, len(codes), PAGE)):
        some = codes[start : start + PAGE]
        parts[f"page-{number}"] = {
            "investors": {code: investors[code] for code in some},
            "purchases": {code: purchases[code] for code in some if settled},
        }
    return parts


def sealed_record(call: Call, form: Nothing, auction_id: str, number: str) -> Download:
    results = {str(each.number): each for each in call.auction(auction_id).results}
    if number not in results:
        raise NotNow.because("office.no_result")
    return Download(f"{auction_id}-record-{number}.json", read_blob(call.files, results[number].record))
