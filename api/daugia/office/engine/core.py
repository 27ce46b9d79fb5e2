"""How every step runs: read, decide, then one conditional write with its audit event and its receipt."""

import hmac
import itertools
import random
import secrets
import time
from base64 import urlsafe_b64encode
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta
from email.message import EmailMessage
from typing import Any, Generic, TypeVar

from daugia.language import Language
from daugia.office.engine import lifecycle
from daugia.problems import NotFound, NotNow, Refused
from daugia.publishing.settings import Site
from daugia.records.auction import Auction
from daugia.records.audit import Event
from daugia.records.guards import Receipt
from daugia.records.jobs import Job, Lane
from daugia.records.proposals import Proposal
from daugia.records.staff import Role, Session
from daugia.rules.moments import local
from daugia.store import Change, Conflict, Files, Put, Store, Table, Unavailable

RECEIPTS_KEPT = timedelta(days=7)
PAPER_SPACE = 64 * 10**9
_ATTEMPTS = 12
_SECRET_LENGTH = 32
_sequence = itertools.count()
T = TypeVar("T")


@dataclass(frozen=True)
class Office:
    store: Store
    site: Site
    secret: str = field(repr=False)
    clock: Callable[[], datetime]
    send_mail: Callable[[EmailMessage], None]
    wake: Callable[[Lane], None] = lambda lane: None  # tells a worker that there is a job
    submissions_per_hour: int = 120  # from one address with no login; 0 for no limit
    most_at_once: int = 25_000  # investors that a request may read; a job answers one that needs more
    paper_space: int = PAPER_SPACE  # bytes of strangers' papers in one auction
    is_rehearsal: bool = False  # nothing that is written will be kept

    def digest(self, *parts: str) -> str:
        """A keyed hash, for values such as identity numbers that could be guessed from a plain one."""
        # Not hmac.digest, which lets go of the GIL each time.
        return hmac.new(self.secret.encode(), repr(parts).encode(), "sha256").hexdigest()


@dataclass(frozen=True)
class Actor:
    name: str  # a username, or "@public", "@investor", "@applicant" or "@system"
    language: Language = "vi"
    roles: frozenset[Role] = frozenset()
    auctions: tuple[str, ...] = ()  # none: every auction
    address: str = ""
    session: Session | None = None
    must: str | None = None  # "password" or "second-factor": to be set up before anything else
    agent: str | None = None  # a broker's firm, where the terms name it as an agent
    holds_money: bool = False  # that agent has an account of its own

    @property
    def is_staff(self) -> bool:
        return not self.name.startswith("@")

    def covers(self, auction: str) -> bool:
        """An empty `auction` means the whole office."""
        return not self.auctions or auction in self.auctions


SYSTEM = Actor("@system")


@dataclass(frozen=True)
class Done:
    """What a change made. `secret` is a private link's token or an API token: it is shown, never stored."""

    auction: str | None = None
    code: str | None = None
    id: str | None = None
    task: str | None = None
    deposit: int | None = None
    reference: str | None = None
    secret: str | None = field(default=None, repr=False)
    proposal: str | None = None  # nothing has changed yet: this waits for a second person


@dataclass(frozen=True)
class Request:
    """Names a request, so that repeating it does nothing twice."""

    key: str
    fingerprint: str  # of what was asked


@dataclass
class Call:
    office: Office
    actor: Actor
    now: datetime
    request: Request | None = None
    approving: Proposal | None = None  # the step is being taken by its second person
    form_read_by: Auction | None = None  # on a step's first try. No step that takes a gate may go by it.
    _jobs: list[Job] = field(default_factory=list)
    _counted: list[Put] = field(default_factory=list)

    @property
    def table(self) -> Table:
        return self.office.store.table

    def auction(self, auction_id: str) -> Auction:
        """Drafts are there only for the organiser's own people."""
        found = Auction.get(self.table, auction_id)
        inside = self.actor == SYSTEM or (self.actor.is_staff and Role.BROKER not in self.actor.roles)
        if found is None or not (found.notices or inside):
            raise NotFound.because("office.no_auction")
        return found

    def auction_for(self, step: str, auction_id: str) -> Auction:
        """The auction, if its state allows this step."""
        auction = self.auction(auction_id)
        lifecycle.require(step, auction, self.now)
        return auction

    @property
    def files(self) -> Files:
        return self.office.store.files

    @property
    def today(self) -> date:
        return local(self.now).date()

    def new_id(self) -> str:
        """Sorts by time, and within one moment by order of making."""
        return f"{self.now.astimezone(UTC):%Y%m%d%H%M%S%f}{next(_sequence) % 16**5:05x}{secrets.token_hex(4)}"

    def new_secret(self, prefix: str = "") -> str:
        """192 bits. A repeated request gets the same ones, though they are stored nowhere."""
        if self.request is None:
            return prefix + secrets.token_urlsafe(24)
        digest = self.office.digest("secret", self.actor.name, self.request.key, self.request.fingerprint)
        return prefix + urlsafe_b64encode(bytes.fromhex(digest)[:24]).decode()

    def later(self, lane: Lane, kind: str, auction: str = "", **arguments: str) -> None:
        """A job that exists if, and only if, the next commit succeeds."""
        self.not_before(self.now, lane, kind, auction, arguments)

    def not_before(
        self, due: datetime, lane: Lane, kind: str, auction: str, arguments: dict[str, str]
    ) -> None:
        job = Job(id=self.new_id(), lane=lane, kind=kind, auction=auction, arguments=arguments, due=due)
        self._jobs.append(job)

    def count(self, counter: Put) -> None:
        """Written with the next commit, like the job that it counts."""
        self._counted.append(counter)

    def commit(self, action: str, done: Done, *changes: Change, **details: int | str) -> Done:
        if self.approving:
            changes = (*changes, self.approving.delete())
            details["proposed_by"] = self.approving.by
        event = Event(
            auction=done.auction or "",
            id=self.new_id(),
            at=self.now,
            actor=self.actor.name,
            action=action,
            subject=done.code or done.id or "",
            details=details,
        )
        self.write(*changes, event.put(), *self._receipt(done))
        return done

    def write(self, *changes: Change) -> None:
        """For bookkeeping that nobody did, and so has no audit event."""
        jobs, self._jobs = self._jobs, []
        counted, self._counted = self._counted, []
        self.table.write([*changes, *counted, *(job.put() for job in jobs)])
        for lane in {job.lane for job in jobs}:
            self.office.wake(lane)

    def earlier_answer(self) -> Done | None:
        if (
            self.request is None
            or (receipt := Receipt.get(self.table, self._receipt_id(self.request))) is None
        ):
            return None
        if receipt.fingerprint != self.office.digest(self.request.fingerprint):
            raise NotNow.because("office.key_reused")
        answer: dict[str, Any] = receipt.answer
        prefix = receipt.secret_prefix
        return replace(Done(**answer), secret=None if prefix is None else self.new_secret(prefix))

    def _receipt(self, done: Done) -> list[Put]:
        if self.request is None:
            return []
        receipt = Receipt(
            id=self._receipt_id(self.request),
            fingerprint=self.office.digest(self.request.fingerprint),
            answer={key: value for key, value in vars(done).items() if value is not None and key != "secret"},
            secret_prefix=done.secret and done.secret[:-_SECRET_LENGTH],
            expires=self.now + RECEIPTS_KEPT,
        )
        return [receipt.put()]

    def _receipt_id(self, request: Request) -> str:
        return self.office.digest("request", self.actor.name, request.key)


@dataclass(frozen=True)
class Download:
    name: str
    data: bytes = field(repr=False)
    media_type: str | None = None  # absent: told by the name
    stored_as: str | None = None  # the private file that it is, if it is one


@dataclass(frozen=True)
class Listing(Generic[T]):
    items: list[T]
    after: str | None  # pass it back for the next page


def possible(check: Callable[..., object], *arguments: object) -> bool:
    """Whether a step's precondition holds, so that a page offers only what would be taken."""
    try:
        check(*arguments)
    except NotNow:
        return False
    return True


def perform(
    office: Office, actor: Actor, step: Callable[[Call], Done], request: Request | None = None
) -> Done:
    """Makes a change, unless this request has already made it."""

    def once(call: Call) -> Done:
        if answer := call.earlier_answer():
            return answer
        try:
            return step(call)
        except Refused:  # its twin may have finished between the two reads
            if answer := call.earlier_answer():
                return answer
            raise

    return attempt(office, actor, once, request)


def attempt(office: Office, actor: Actor, step: Callable[[Call], T], request: Request | None = None) -> T:
    """Runs a step, and runs it again from its first read whenever somebody else wrote first."""
    for number in range(_ATTEMPTS):
        try:
            return step(Call(office, actor, office.clock(), request))
        except Conflict:
            time.sleep(random.uniform(0, min(0.002 * 2**number, 0.25)))
    raise Unavailable("too many conflicting writes")
