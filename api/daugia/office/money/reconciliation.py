"""The reconciliation: every đồng that came in, against where it is now."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import chain

from daugia.office.casework.cases import own_tally
from daugia.office.casework.standing import Standing, standings
from daugia.office.engine.core import Call
from daugia.office.engine.eligibility import flows
from daugia.office.engine.forms import Nothing
from daugia.office.money.agent_books import AgentBooks, agencies, all_agent_books
from daugia.office.money.bank_lines import unplaced
from daugia.office.money.ledger import recorded_by_hand
from daugia.records.bank import RefundBatch, Remittance
from daugia.rules.accounts import Account, total
from daugia.store import Conflict

_NAMED = 200


@dataclass(frozen=True)
class BatchView:
    id: str
    created: datetime
    by: str
    fee: int
    unpaid: int
    unpaid_amount: int
    paid: int
    paid_amount: int
    agent: str | None = None  # who pays it


@dataclass(frozen=True)
class RemittanceView:
    id: str
    amount: int
    on: date
    by: str
    note: str
    stands: bool


@dataclass(frozen=True)
class Books:
    money_in: int
    proceeds: int
    forfeits: int
    refunded: int
    held: int
    balanced: bool
    out_of_balance: list[str]  # investor codes
    deposits: int
    payments: int
    late: int
    cash: int
    unconfirmed: int  # transfers recorded by hand that no statement has shown yet
    to_refund: int
    pending: int
    to_pay: int
    fees: int
    remitted: int
    to_remit: int
    unplaced_lines: int
    refund_lists: list[BatchView]
    remittances: list[RemittanceView]
    debt: int  # what investors were refunded and now owe back; `held` is less by it
    debtors: dict[str, int]  # the first few, by code
    seller_owes: int  # what was sent to the seller and is no longer theirs
    taken_off: dict[str, int]  # listed refunds that stopped being owed, which the bank may have sent
    agents: list[AgentBooks]


def balances(account: Account) -> bool:
    parts = (account.proceeds, account.forfeit, account.refunded, account.to_refund, account.pending)
    return account.money_in + account.debt == sum(parts) and min(parts) >= 0


@dataclass
class _Seen:
    """What the books need of each ledger, so that no registration has to be kept."""

    accounts: dict[str | None, list[Account]] = field(default_factory=dict)  # by agent
    wrong: list[str] = field(default_factory=list)
    debtors: list[tuple[str, int]] = field(default_factory=list)
    taken_off: list[tuple[str, int]] = field(default_factory=list)
    sums: Counter[str] = field(default_factory=Counter)
    batches: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, stands: Standing) -> None:
        who, account = stands.registration, stands.account
        money = flows(stands.auction.terms, who)
        self.accounts.setdefault(who.agent, []).append(account)
        if not balances(account):
            self.wrong.append(who.code)
        if account.debt:
            self.debtors.append((who.code, account.debt))
        if who.taken_off:
            self.taken_off.append((who.code, who.taken_off.amount))
        self.sums.update(
            deposit=money.deposit,
            payment=money.payment,
            late=money.late,
            cash=sum(each.amount for each in who.entries if each.kind == "cash"),
            fees=sum(each.fee for each in who.entries),
            unconfirmed=sum(each.amount for each in recorded_by_hand(who)),
        )
        if order := who.refund_order:
            self.batches.update({(order.batch, "unpaid"): 1, (order.batch, "unpaid_amount"): order.amount})
        for entry in who.standing_entries:
            if entry.batch:
                self.batches.update({(entry.batch, "paid"): 1, (entry.batch, "paid_amount"): entry.amount})


def books(call: Call, form: Nothing, auction_id: str) -> Books:
    """The gates' running totals are kept apart from the ledgers, so each checks the other."""
    tally, auction = own_tally(call, auction_id), call.auction(auction_id)
    found = agencies(call, auction)
    seen = _Seen()
    for stands in standings(call, auction):
        seen.add(stands)
    whole = total(chain.from_iterable(seen.accounts.values()))
    of_agents = all_agent_books(auction, found, seen.accounts)
    agrees = (tally.money_in, tally.refunded) == (whole.money_in, whole.refunded)
    agrees = agrees and all(each.balanced for each in of_agents)
    if not agrees and (tally, found) != (own_tally(call, auction_id), agencies(call, auction)):
        raise Conflict  # money moved while we read
    sent = [] if call.actor.agent else list(Remittance.each(call.table, auction_id))
    remitted, undone = sum(each.amount for each in sent), {each.reverses for each in sent}
    schedule = auction.terms.schedule
    ended = auction.settlement or auction.cancelled  # after that, the account's lines are other auctions'
    last = max(schedule.refund_closes, schedule.payment_closes.date()) if ended else call.today
    return Books(
        money_in=tally.money_in,
        proceeds=whole.proceeds,
        forfeits=whole.forfeit,
        refunded=whole.refunded,
        held=whole.held,
        balanced=agrees and not seen.wrong,
        out_of_balance=seen.wrong[:50],
        deposits=seen.sums["deposit"],
        payments=seen.sums["payment"],
        late=seen.sums["late"],
        cash=seen.sums["cash"],
        unconfirmed=seen.sums["unconfirmed"],
        to_refund=whole.to_refund,
        pending=whole.pending,
        to_pay=whole.to_pay,
        fees=seen.sums["fees"],
        remitted=remitted,
        to_remit=0 if call.actor.agent else whole.proceeds + whole.forfeit - remitted,
        unplaced_lines=len(unplaced(call, auction, schedule.announced, last)),
        refund_lists=_batches(call, auction_id, seen.batches),
        remittances=[
            RemittanceView(e.id, e.amount, e.on, e.by, e.note, not e.reverses and e.id not in undone)
            for e in sent
        ],
        debt=whole.debt,
        debtors=dict(seen.debtors[:_NAMED]),
        seller_owes=0 if auction.correcting else max(remitted - whole.proceeds - whole.forfeit, 0),
        taken_off=dict(seen.taken_off[:_NAMED]),
        agents=of_agents,
    )


def _batches(call: Call, auction_id: str, sums: Counter[tuple[str, str]]) -> list[BatchView]:
    names = ("unpaid", "unpaid_amount", "paid", "paid_amount")
    return [
        BatchView(
            each.id,
            each.created,
            each.by,
            each.fee,
            **{name: sums[each.id, name] for name in names},
            agent=each.agent,
        )
        for each in RefundBatch.each(call.table, auction_id)
        if call.actor.agent in (None, each.agent)
    ]
