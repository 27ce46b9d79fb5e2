"""A result that is late, follows a re-bid or asks more of somebody than the last brings more time to pay."""

from datetime import datetime

from daugia.language import say
from daugia.office.announcing.announce import PublicReason, with_notice
from daugia.office.auction_day.draft_result import Count
from daugia.records.auction import Auction
from daugia.records.results import read_result
from daugia.rules.calendar import day_of
from daugia.rules.deadlines import payment_deadline, result_due


def deadline_after(count: Count) -> datetime:
    """The payment deadline, if this count were published now."""
    auction, terms = count.auction, count.auction.terms
    before = read_result(count.call.files, auction.result.blob).outcomes if auction.result else {}
    asks_more = any(
        outcome.due > (before[code].due if code in before else 0)
        for code, outcome in count.result.outcomes.items()
    )
    if not asks_more:
        return terms.schedule.payment_closes
    final = [each for each in auction.results if not each.rebid]
    if not final:
        return payment_deadline(terms, result_due(terms), count.call.now)
    last_set = max([final[0].published, *(each.issued for each in auction.notices if each.with_result)])
    return payment_deadline(terms, day_of(last_set), count.call.now)


def with_time_to_pay(count: Count, published: Auction, closes: datetime) -> Auction:
    terms = published.terms
    if closes == terms.schedule.payment_closes:
        return published
    schedule = terms.schedule.model_copy(update={"payment_closes": closes})
    why = "protection.extended_by_rebid" if count.auction.results else "protection.extended_by_delay"
    if count.auction.correcting:
        why = "protection.extended_by_correction"
    reason = PublicReason(reason=say(why, "vi"), reason_en=say(why, "en"))
    extended = published.but(terms=terms.model_copy(update={"schedule": schedule}))
    return with_notice(count.call, extended, "correction", reason, with_result=len(published.results))
