"""One investor in one auction, with their ballots and ledger, so that one write changes them together."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, Literal, Self

from daugia.records import reading
from daugia.records.base import Part
from daugia.records.guards import Gate
from daugia.records.people import LinkHolder, RefundAccount
from daugia.store import Table

Status = Literal["submitted", "accepted", "refused", "cancelled"]
Channel = Literal["online", "desk", "agent"]
ReplacementReason = Literal["torn", "lost"]
VoidReason = Literal[ReplacementReason, "amended", "withdrawn"]
Delivered = Literal["mail", "hand", "post"]


class Envelope(Part):
    received: datetime
    by_post: bool
    handed_in_by: str | None = None


class Posting(Part):
    at: datetime
    tracking: str | None = None


class Ballot(Part):
    serial: str
    issued: datetime
    voided: datetime | None = None
    void_reason: VoidReason | None = None
    posted: Posting | None = None  # to the investor
    envelope: Envelope | None = None
    struck: tuple[str, ...] = ()  # why earlier entries in the log of envelopes were struck out
    replacement_unmet: bool = False  # it was handed in because no new one came, though one was asked for


class ReplacementRequest(Part):
    asked: datetime
    reason: ReplacementReason


class PapersRequest(Part):
    """What the desk wants before it decides."""

    text: str
    asked: datetime
    answered: datetime | None = None  # when papers last came


class Entry(Part):
    """A line of the ledger. None is ever removed: a mistake gets a second entry for the negative amount.

    Whether money in is a deposit or a payment follows from `at` and the terms.
    """

    id: str
    kind: Literal["transfer", "cash", "refund"]
    amount: int
    at: datetime  # the bank's time, or the desk's for cash
    day_only: bool = False  # the bank gave no time of day
    recorded: datetime
    by: str
    line: str | None = None  # the statement line it came from
    batch: str | None = None  # the refund list it was paid on
    fee: int = 0  # the part of a refund that went to the bank
    direct: bool = False  # to or from the organiser, though their agent holds its clients' money
    reverses: str | None = None
    note: str = ""


class RefundOrder(Part):
    """A refund that is on a list for the bank, and so must not go on another."""

    batch: str
    amount: int
    fee: int


class AccountChange(Part):
    account: RefundAccount
    asked: datetime
    by: str


class Delivery(Part):
    result: int  # the number of the result that the notice was for
    how: Delivered
    at: datetime
    by_server: bool = False  # a mail server took it; earlier releases did not say


class Bounce(Part):
    """Mail does not reach the address that the registration now has."""

    at: datetime
    reply: str = ""  # the codes with which the mail server refused it
    by: str | None = None  # or who saw it come back


class Respelling(Part):
    """What a name and an identity number were before the desk corrected them."""

    name: str
    identity_number: str
    reason: str
    at: datetime
    by: str


class AsPublished(Part):
    """What a correction of the result has changed, so that abandoning it can put that back."""

    result: int
    status: Status
    reason: str
    ballots: tuple[Ballot, ...]


class Registration(LinkHolder):
    KIND = "registration"

    reference: str
    shares: int
    status: Status = "submitted"
    reason: str = ""  # for a refusal
    registered: datetime
    place: int = 0  # among those registered at the same moment: the row of an agent's list
    notice: int | None = None  # the number of the public notice in force when it was entered
    agent: str | None = None  # with whom they deal throughout
    channel: Channel
    entered_by: str
    link_handlers: tuple[str, ...] = ()  # staff who have seen a private link, or chose where it is mailed

    refund_account: RefundAccount | None  # None once erased
    account_change: AccountChange | None = None

    papers_asked: PapersRequest | None = None
    original_received: datetime | None = None
    ballots: tuple[Ballot, ...] = ()
    replacement: ReplacementRequest | None = None
    ballot_by_post: bool = False  # they asked for that, and it holds for a replacement too
    entries: tuple[Entry, ...] = ()
    refund_order: RefundOrder | None = None
    taken_off: RefundOrder | None = None  # a listed refund that stopped being owed: did the bank send it?
    released: tuple[str, ...] = ()  # entries by hand whose refund a second person has approved
    deliveries: tuple[Delivery, ...] = ()
    bounce: Bounce | None = None

    respellings: tuple[Respelling, ...] = ()
    eligible_since: datetime | None = None  # in this system, whenever the money reached the bank
    shaped_by: tuple[str, ...] = ()  # who changed its envelope, acceptance or deposit after the keying
    as_published: AsPublished | None = None

    @classmethod
    def each(cls, table: Table, auction: str = "", **how: Any) -> Iterator[Self]:
        """Past the first few, it says how far it has got."""
        total = 0
        for done, each in enumerate(super().each(table, auction, **how), start=1):
            if done % reading.REPORT_EVERY == 0 and reading.is_watched():
                total = total or sum(gate.tally.decided for gate in Gate.each(table, auction))
                reading.report(done, total)
            yield each
        if total:
            reading.report(total, total)

    @property
    def ballot(self) -> Ballot | None:
        """The one that is not void."""
        return self.ballots[-1] if self.ballots and not self.ballots[-1].voided else None

    @property
    def unsent_ballot(self) -> bool:
        """Whether it has a ballot that has been neither posted nor handed in."""
        return self.ballot is not None and not (self.ballot.posted or self.ballot.envelope)

    @property
    def withdrawn(self) -> bool:
        return self.status in ("refused", "cancelled")

    @property
    def listed(self) -> int:
        """What is on a refund list for it."""
        return self.refund_order.amount if self.refund_order else 0

    @property
    def direct(self) -> int:
        """What the organiser took from an agent's client, less what it paid them."""
        return sum(
            -each.amount if each.kind == "refund" else each.amount for each in self.entries if each.direct
        )

    @property
    def standing_entries(self) -> list[Entry]:
        """The entries that are neither reversed nor reversals."""
        undone = {entry.reverses for entry in self.entries}
        return [entry for entry in self.entries if not entry.reverses and entry.id not in undone]
