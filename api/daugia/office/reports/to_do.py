"""What staff should do next in an auction. Nothing is listed that its state would refuse.

It reads tallies and queues, and never the registrations, so it costs the same at any size.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date

from daugia.office.announcing.editions import accounts_of
from daugia.office.auction_day.keying import opening_of
from daugia.office.casework.agencies import closed_box
from daugia.office.closing.approving import is_second, seconds_of
from daugia.office.closing.contracts import standing_contracts
from daugia.office.closing.personal_data import erasable_from, left_to_erase
from daugia.office.closing.remitting import remitted
from daugia.office.engine import lifecycle
from daugia.office.engine.core import Call
from daugia.office.engine.lifecycle import State
from daugia.office.engine.paging import MOST_COUNTED
from daugia.office.money.agent_books import agencies
from daugia.office.money.bank_lines import waiting_marks
from daugia.office.money.imports import Unfinished, recent_imports, unfinished
from daugia.records.agency import Agency
from daugia.records.auction import Auction
from daugia.records.audit import DutyDone
from daugia.records.guards import Tally
from daugia.records.proposals import Proposal
from daugia.records.staff import Role
from daugia.records.vetting import Application
from daugia.rules.agents import keeper
from daugia.rules.checks import errors

_Wanted = Iterator[tuple[str, int | bool]]  # a key, and how many or whether

# For each key: the route that does the work, the page on which it starts, and that page's filter or step.
WAYS: dict[str, tuple[str, str, str | None]] = {
    "fix_terms": ("edit", "edit_step", "check"),
    "announced_date_passed": ("edit", "edit_step", "schedule"),
    "attach_disclosure": ("attach", "attach", None),
    "announce": ("announce", "announce", None),
    "vet": ("decide", "applications", None),
    "publish_vetted": ("publish_vetted", "publish_vetted", None),
    "review": ("accept", "review_queue", None),
    "place_money": ("assign", "lines", None),
    "failed_imports": ("import_statement", "lines", None),
    "proposals": ("approve_proposal", "proposals", None),
    "account_changes": ("decide_account_change", "registrations", "account_change"),
    "bounced": ("change_contact", "registrations", "bounced"),
    "issue_ballots": ("print_ballots", "print_ballots", None),
    "post_ballots": ("post_ballot", "registrations", "to_post"),
    "replacements": ("replace_ballot", "registrations", "replacement"),
    "publish_totals": ("publish_totals", "publish_totals", None),
    "log_envelopes": ("log_envelope", "log_envelope", None),
    "close_box": ("close_box", "agent", None),
    "close_account": ("order_refunds", "agent", None),
    "receive_boxes": ("receive_box", "agents", None),
    "agents_owe": ("record_passing", "agents", None),
    "call_rebid": ("rebid_ballots", "day", None),
    "upload": ("upload_ballots", "keying", None),
    "upload_rebids": ("upload_ballots", "keying", None),
    "check_preview": ("look_again", "preview", None),
    "approve": ("publish_result", "preview", None),
    "refund_the_others": ("order_refunds", "books", None),
    "finish_correction": ("abandon_correction", "preview", None),
    "collect_payments": ("record_money", "books", None),
    "settle": ("settle_auction", "settlement", None),
    "pay_refunds": ("pay_refunds", "books", None),
    "refund": ("order_refunds", "order_refunds", None),
    "remit_forfeits": ("remit", "books", None),
    "remit": ("remit", "remit", None),
    "record_transfer": ("record_transfer", "record_transfer", None),
    "unpaid_contracts": ("pay_contract", "unsold", None),
    "unsold": ("record_contract", "unsold", None),
    "offer_again": ("draft_offering", "unsold", None),
    "erase": ("erase", "erase", None),
}
_AT_AN_AGENTS_DESK = ("review", "issue_ballots", "post_ballots", "replacements", "log_envelopes")


@dataclass(frozen=True)
class Todo:
    key: str
    count: int = 0


@dataclass(frozen=True)
class Work:
    key: str
    step: str  # the operation that does it, whose roles are the ones that can
    page: str
    show: str | None  # the filter of a list, or the step of a draft
    count: int = 0
    amount: int | None = None
    roles: tuple[Role, ...] = ()  # where only some of the operation's roles can
    barred: bool = False  # whoever is asking had a hand in it, so a colleague must


def in_short(work: Iterable[Work]) -> list[Todo]:
    counts: Counter[str] = Counter()
    for each in work:
        counts[each.key] += each.count
    return [Todo(key, count) for key, count in counts.items()]


def failed_imports(call: Call) -> list[Unfinished]:
    """Of the whole office, so one reading does for all its auctions."""
    return [each for each in unfinished(recent_imports(call)) if each.state == "failed"]


def waiting_work(
    call: Call, auction: Auction, tally: Tally, unreviewed: int, failed: list[Unfinished]
) -> list[Work]:
    if call.actor.agent:
        found = list(_for_an_agent(call, auction, tally, unreviewed, failed))
    elif auction.notices:
        proposals, _ = Proposal.page(call.table, auction.id, limit=MOST_COUNTED)
        found = [
            *_approvals(call, proposals),
            *_listed(_at_the_desk(call, auction, tally, unreviewed, failed)),
            *_listed(_with_agents(call, auction)),
            *_the_count(call, auction),
            *_listed(_after_the_result(call, auction, tally, {each.step for each in proposals})),
            *_remitting(call, auction),
            *_listed(_closing(call, auction)),
        ]
    else:
        found = list(_listed(_drafting(call, auction)))
    return [
        each
        for each in found
        if each.step not in lifecycle.STEPS or lifecycle.allows(each.step, auction, call.now)
    ]


def _work(key: str, count: int = 0) -> Work:
    return Work(key, *WAYS[key], count)


def _listed(wanted: _Wanted) -> Iterator[Work]:
    return (_work(key, 0 if isinstance(count, bool) else count) for key, count in wanted if count > 0)


def _drafting(call: Call, auction: Auction) -> _Wanted:
    wrong = errors(auction.terms)
    yield "fix_terms", len(wrong)
    yield "announced_date_passed", auction.terms.schedule.announced < call.today
    yield "attach_disclosure", all(each.kind != "disclosure" for each in auction.attachments)
    yield "announce", not wrong


def _approvals(call: Call, proposals: list[Proposal]) -> Iterator[Work]:
    alike = Counter((tuple(sorted(seconds_of(each))), call.actor.name in each.barred) for each in proposals)
    for (roles, barred), count in alike.items():
        yield replace(_work("proposals", count), roles=roles, barred=barred)


def _at_the_desk(
    call: Call, auction: Auction, tally: Tally, unreviewed: int, failed: list[Unfinished]
) -> _Wanted:
    terms, schedule = auction.terms, auction.terms.schedule
    if terms.vetting and not auction.result:
        applications = Application.each(call.table, auction.id)
        yield "vet", sum(each.stage == "submitted" for each in applications)
        yield "publish_vetted", auction.vetted is None and call.today > terms.vetting.closes
    yield "review", unreviewed
    marks = waiting_marks(call, auction, schedule.announced, schedule.refund_closes, most=MOST_COUNTED)
    yield "place_money", sum(each.agent == call.actor.agent for each in marks)
    yield "failed_imports", sum(each.account in accounts_of(call, auction) for each in failed)
    yield "account_changes", tally.account_changes
    is_over = auction.erased or lifecycle.state_of(auction, call.now) is State.TRANSFERRED
    yield "bounced", 0 if is_over else tally.bounced
    yield "issue_ballots", tally.funded - tally.ballots
    yield "post_ballots", tally.to_post
    yield "replacements", tally.replacements
    yield "publish_totals", auction.totals is None and not auction.result
    if lifecycle.state_of(auction, call.now) in (State.BALLOTS, State.SEALED):
        yield "log_envelopes", tally.ballots - tally.envelopes


def _for_an_agent(
    call: Call, auction: Auction, tally: Tally, unreviewed: int, failed: list[Unfinished]
) -> Iterator[Work]:
    (agency,) = agencies(call, auction).values()
    state, is_open = lifecycle.state_of(auction, call.now), closed_box(auction, agency) is None
    wanted = dict(_at_the_desk(call, auction, tally, unreviewed, failed))
    at_the_desk = _AT_AN_AGENTS_DESK if is_open and call.now < auction.terms.schedule.auction_at else ()
    yield from _listed((key, wanted.get(key, 0)) for key in (*at_the_desk, "bounced"))
    if is_open and tally.ballots:
        yield _work("close_box")
    if not keeper(auction.terms, agency.id):
        return
    yield from _listed((key, wanted[key]) for key in ("place_money", "failed_imports", "account_changes"))
    proposals = (each for each in Proposal.each(call.table, auction.id) if is_second(call, each))
    yield from (replace(each, roles=()) for each in _approvals(call, list(proposals)))
    if state is State.PAYING:
        yield _work("collect_payments")
    if tally.refund_orders:
        yield _work("pay_refunds", tally.refund_orders)
    if (auction.settlement or auction.cancelled) and _still_holds(agency):
        yield _work("close_account")


def _with_agents(call: Call, auction: Auction) -> _Wanted:
    found = agencies(call, auction).values()
    boxes = [closed_box(auction, each) for each in found if each.tally.envelopes]
    yield "receive_boxes", sum(box is None or box.handover is None for box in boxes)
    if auction.settlement and not auction.erased:
        holding = (each for each in found if keeper(auction.terms, each.id))
        yield "agents_owe", sum(map(_still_holds, holding))


def _still_holds(agency: Agency) -> bool:
    """Money that it must refund or pass on."""
    return agency.tally.money_in - agency.tally.refunded != agency.passed_on + agency.tally.direct


def _the_count(call: Call, auction: Auction) -> Iterator[Work]:
    state = lifecycle.state_of(auction, call.now)
    if state is State.TIED:
        yield _work("call_rebid")
    if state not in (State.OPENED, State.REBIDDING):
        return
    opening = opening_of(call, auction.id)
    yield _work("upload" if state is State.OPENED else "upload_rebids")
    if opening.round.keying is not None:  # which it is from the first ballot on
        yield _work("check_preview")
        yield replace(_work("approve"), barred=call.actor.name in opening.workers | opening.round.workers)


def _after_the_result(call: Call, auction: Auction, tally: Tally, proposed: set[str]) -> _Wanted:
    state = lifecycle.state_of(auction, call.now)
    yield "refund_the_others", auction.awaited_rebid is not None and not tally.refunded
    yield "finish_correction", True
    yield "collect_payments", state is State.PAYING
    yield "settle", state is State.SETTLING and "settle_auction" not in proposed
    yield "pay_refunds", tally.refund_orders
    if (auction.settlement or auction.cancelled) and not tally.refund_orders:
        yield "refund", tally.money_in - tally.refunded > _kept(auction)


def _kept(auction: Auction) -> int:
    """For the seller, by the settlement."""
    summary = auction.settlement.summary if auction.settlement else None
    return summary.proceeds + summary.forfeits if summary else 0


def _remitting(call: Call, auction: Auction) -> Iterator[Work]:
    if not auction.result or not lifecycle.allows("remit", auction, call.now):
        return
    sent, summary = remitted(call, auction.id), auction.result.summary
    if auction.settlement:
        if _kept(auction) > sent:
            yield replace(_work("remit"), amount=_kept(auction) - sent)
        return
    # Until the settlement, only the books know the forfeits, and they read every registration.
    may_have_forfeits = summary.valid_shares < summary.registered_shares
    if may_have_forfeits and not sent and not DutyDone.get(call.table, "remit_forfeits", auction.id):
        yield _work("remit_forfeits")


def _closing(call: Call, auction: Auction) -> _Wanted:
    contracts = standing_contracts(call, auction.id) if auction.by_contract else []
    paid = sum(each.paid_on is not None for each in contracts)
    sold = bool(auction.settlement and auction.settlement.summary.shares_sold)
    yield "record_transfer", sold or paid > 0
    yield "unpaid_contracts", 0 if auction.erased else len(contracts) - paid
    # Once the seller has the files, what is left is theirs to keep or sell.
    if auction.shares_left and not (
        auction.erased or DutyDone.get(call.table, "hand_over_files", auction.id)
    ):
        yield "unsold", True
        yield "offer_again", auction.terms.kind == "divestment"
    is_due = (erasable_from(auction) or date.max) <= call.today
    yield "erase", left_to_erase(call, auction) if auction.erased else is_due
