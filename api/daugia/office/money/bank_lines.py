"""Reading what statements have brought: the queue of money to place, and the history."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import islice, takewhile
from typing import Literal

from daugia.office.announcing.editions import accounts_of
from daugia.office.engine import forms
from daugia.office.engine.core import Call
from daugia.office.engine.forms import Nothing
from daugia.office.engine.paging import PAGE, Browsing, in_memory, walk
from daugia.office.money.candidates import Hold, candidate
from daugia.office.money.imports import Unfinished, recent_imports, unfinished
from daugia.office.money.owing import owed
from daugia.office.money.placing import find_line
from daugia.office.money.statements import bank_accounts
from daugia.problems import Refused
from daugia.records.auction import Auction
from daugia.records.bank import Caution, Clue, Line, LineState, Placing, Queued, Suggestion
from daugia.records.reading import reported
from daugia.records.registration import Registration
from daugia.rules.moments import local
from daugia.rules.references import squeeze

_MOST_FOUND = 250_000  # they are sorted in memory, at 2 KB each
_SUGGESTIONS_SHOWN = 3


class LineFilter(Browsing):
    show: Literal["waiting", "all"] = "waiting"
    q: forms.Line | None = None
    state: LineState | None = None
    account: forms.AccountNumber | None = None
    since: forms.Day | None = None
    until: forms.Day | None = None
    sort: Literal["when", "-when", "amount", "-amount"] | None = None

    @property
    def order(self) -> str:
        """The queue starts with the oldest, and the history with the newest."""
        return self.sort or ("-when" if self.show == "all" else "when")

    @property
    def reads_everything(self) -> bool:
        return any((self.q, self.state, self.account, self.since, self.until, "amount" in self.order))


@dataclass(frozen=True)
class LineView:
    id: str
    account: str
    date: date
    time: time | None
    amount: int
    left: int
    memo: str
    payer: str | None
    bank_reference: str | None
    state: LineState
    caution: Caution | None
    suggestions: tuple[Suggestion, ...]
    placings: tuple[Placing, ...]
    agent: str | None = None  # whose account it reached
    at: datetime | None = None  # `date` and `time` together, with the offset that `time` lacks


@dataclass(frozen=True)
class Suggested:
    auction: str
    code: str
    name: str
    owed: int
    clues: tuple[Clue, ...]
    hold: Hold | None


@dataclass(frozen=True)
class Sums:
    count: int
    amount: int | None  # absent for the whole queue, whose marks tell only what is left
    left: int
    whole: bool  # or else of this page alone


@dataclass(frozen=True)
class Lines:
    items: list[LineView]
    after: str | None
    imports: list[Unfinished]
    before: str | None
    sums: Sums
    suggested: dict[str, list[Suggested]]  # the best few, by line
    accounts: dict[str, str]  # each one's bank


@dataclass(frozen=True)
class LineDetail:
    line: LineView
    names: dict[str, str]  # of the suggested investors, by "auction/code"
    references: dict[str, str]  # theirs, to compare with the memo
    like: LineView | None  # the line that it may repeat
    suggested: list[Suggested]
    may_be_an_agents: bool = False  # transfer to the organiser


def lines(call: Call, form: LineFilter) -> Lines:
    if form.reads_everything:
        found = matching(call, form)
        leaf = walk(form, in_memory(found, _key), _key)
        shown, sums = leaf.items, _sums(found, whole=True)
    else:
        newest = form.order == "-when"
        leaf = walk(form, lambda cursor, backwards: _stored(call, form, cursor, newest != backwards), _key)
        # Keys order the days; within a day they follow a digest.
        shown = sorted(leaf.items, key=_moment, reverse=newest)
        more = bool(leaf.after or leaf.before)
        sums = _of_the_queue(call) if more and form.show == "waiting" else _sums(shown, whole=not more)
    return Lines(
        items=[view_of(each) for each in shown],
        after=leaf.after,
        imports=unfinished(recent_imports(call)),
        before=leaf.before,
        sums=sums,
        suggested={each.id: _suggested(call, each, _SUGGESTIONS_SHOWN) for each in shown},
        accounts={number: each.bank for number, each in bank_accounts(call).items()},
    )


def matching(call: Call, form: LineFilter) -> list[Line]:
    """In order. A key starts with its day, so only the days asked for are read."""
    stored = _stored(call, form, form.since.isoformat() if form.since else None, reverse=False)
    of_the_days = takewhile(lambda each: each.day <= (form.until or date.max), stored)
    found = list(islice((each for each in reported(of_the_days) if _matches(form, each)), _MOST_FOUND + 1))
    if len(found) > _MOST_FOUND:
        raise Refused.because("money.list.too_many", most=_MOST_FOUND)
    found.sort(key=_moment)
    if "amount" in form.order:
        found.sort(key=lambda each: each.amount)
    return found[::-1] if form.order.startswith("-") else found


def line_detail(call: Call, form: Nothing, line_id: str) -> LineDetail:
    line = find_line(call, line_id)
    found = filter(None, (Registration.get(call.table, each.code, each.auction) for each in line.suggestions))
    suggested = {f"{each.auction}/{each.code}": each for each in found}
    return LineDetail(
        view_of(line),
        names={key: each.name for key, each in suggested.items()},
        references={key: each.reference for key, each in suggested.items()},
        like=view_of(find_line(call, line.like)) if line.like else None,
        suggested=_suggested(call, line),
        may_be_an_agents=not line.agent and any(each.terms.agents for each in Auction.each(call.table)),
    )


def unplaced(call: Call, auction: Auction, first: date, last: date, most: int | None = None) -> list[str]:
    """The waiting lines that reached this auction's accounts on those days."""
    return [each.id for each in waiting_marks(call, auction, first, last, most)]


def waiting_marks(
    call: Call, auction: Auction, first: date, last: date, most: int | None = None
) -> list[Queued]:
    accounts = accounts_of(call, auction)
    queue = takewhile(lambda each: each.day <= last, Queued.each(call.table, after=first.isoformat()))
    return [each for each in islice(queue, most) if each.account in accounts]


def view_of(line: Line) -> LineView:
    return LineView(
        id=line.id,
        account=line.account,
        date=line.day,
        time=line.time_of_day,
        amount=line.amount,
        left=line.left,
        memo=line.memo,
        payer=line.payer,
        bank_reference=line.bank_reference,
        state=line.state,
        caution=line.caution if line.left else None,
        suggestions=line.suggestions if line.left else (),
        placings=line.placings,
        agent=line.agent,
        at=None if line.time_of_day is None else local(datetime.combine(line.day, line.time_of_day)),
    )


def _stored(call: Call, form: LineFilter, cursor: str | None, reverse: bool) -> Iterator[Line]:
    size = 500 if form.reads_everything else PAGE + 1
    if form.show == "all":
        every = Line.each(call.table, after=cursor, page_size=size, reverse=reverse)
        return (each for each in every if _is_listed(call, form.account, each))
    marks = Queued.each(call.table, after=cursor, page_size=size, reverse=reverse)
    return (find_line(call, each.id) for each in marks if _is_listed(call, form.account, each))


def _is_listed(call: Call, account: str | None, line: Line | Queued) -> bool:
    """Everybody works on their own accounts. The organiser sees an agent's by choosing it."""
    return line.agent == call.actor.agent or (line.account == account and not call.actor.agent)


def _matches(form: LineFilter, line: Line) -> bool:
    if form.state not in (None, line.state) or form.account not in (None, line.account):
        return False
    if not form.q:
        return True
    # Banks break a memo anywhere, and an amount is typed with or without its dots.
    text = " ".join(squeeze(each or "") for each in (line.memo, line.payer, line.bank_reference))
    return all(word in text or word == str(line.amount) for word in map(squeeze, form.q.split()))


def _suggested(call: Call, line: Line, most: int | None = None) -> list[Suggested]:
    found = []
    for each in line.suggestions[:most] if line.left else ():
        now = candidate(call, line, each)
        name = now.stands.registration.name
        found.append(Suggested(each.auction, each.code, name, owed(now.stands), each.clues, now.hold))
    return found


def _sums(found: list[Line], *, whole: bool) -> Sums:
    return Sums(len(found), sum(each.amount for each in found), sum(each.left for each in found), whole)


def _of_the_queue(call: Call) -> Sums:
    left = [
        each.left or find_line(call, each.id).left
        for each in Queued.each(call.table)
        if _is_listed(call, None, each)
    ]
    return Sums(len(left), None, sum(left), whole=True)


def _key(line: Line) -> str:
    return line.id


def _moment(line: Line) -> tuple[date, time, str]:
    return line.day, line.time_of_day or time.min, line.id
