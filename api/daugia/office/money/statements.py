"""Importing a bank statement: each credit once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from functools import partial
from hashlib import sha256
from itertools import islice
from typing import TYPE_CHECKING, Annotated

from pydantic import BeforeValidator, create_model
from pydantic_core import from_json, to_json

from daugia.intake.statements import MEANINGS, Statement
from daugia.office.announcing.editions import accounts_of, keepers_of
from daugia.office.engine import forms
from daugia.office.engine.core import Call, Done, attempt
from daugia.office.engine.tasks import Progress, advanced, new_task, start
from daugia.office.money.duplicates import Pairing, pair
from daugia.office.money.imports import AGENTS, import_mark
from daugia.office.money.matching import Matcher
from daugia.office.money.statement_columns import read_upload
from daugia.problems import Problem, Refused
from daugia.records.auction import Auction
from daugia.records.bank import ColumnMap, Line
from daugia.records.base import Versioned
from daugia.records.indexes import Reference
from daugia.records.jobs import Task
from daugia.rules.moments import VIETNAM
from daugia.rules.references import references_in, squeeze
from daugia.rules.terms import BankAccount
from daugia.store import Conflict

_FILES = "statements/"
_STRAYS = 2  # this many investors may well pay into the wrong account


class _Upload(forms.Form):
    account: forms.AccountNumber
    file: forms.File
    previewed: forms.Hidden | None = None  # the version of the columns whose rows the page showed


if TYPE_CHECKING:
    StatementUpload = _Upload
else:
    _COLUMNS = {f"column_{meaning}": (forms.Line | None, None) for meaning in MEANINGS}
    StatementUpload = create_model("StatementUpload", __base__=_Upload, **_COLUMNS)


class _Credits(Versioned):
    lines: list[Line]  # each with the id of its group: the credits of one day and amount


class _UnreadCredits(Versioned):
    """The same file, with each line left as JSON: as objects, 200,000 would take 400 MB."""

    lines: list[Annotated[bytes, BeforeValidator(to_json)]]


def bank_accounts(call: Call) -> dict[str, BankAccount]:
    announced = (each for each in Auction.each(call.table) if each.notices)
    return {number: account for each in announced for number, account in accounts_of(call, each).items()}


def keeper_of(call: Call, account: str) -> str | None:
    """The agent whose account it is. It is the same in every auction."""
    announced = (each for each in Auction.each(call.table) if each.notices)
    return next(filter(None, (keepers_of(call, each).get(account) for each in announced)), None)


def import_statement(call: Call, form: StatementUpload) -> Done:
    if form.account not in bank_accounts(call):
        raise Refused.because("office.unknown_account", field="account")
    saved = ColumnMap.get(call.table, form.account)
    mapped = {
        name.removeprefix("column_"): value for name, value in form if name.startswith("column_") and value
    }
    statement = read_upload(call, form.file, mapped, saved.columns if saved else {}, form.previewed)
    numbers = {each.lstrip("0") for each in (statement.account, statement.former_account) if each}
    if statement.account and form.account.lstrip("0") not in numbers:
        raise Refused.because("office.other_account", field="account", found=statement.account)
    if not statement.account and (other := _likelier_accounts(call, statement, form.account)):
        raise Refused.because("money.likely_other_account", field="account", found=other, chosen=form.account)
    if future := [each for each in statement.credits if each.date > call.today]:
        raise Refused(
            Problem("office.credit_in_the_future", {"day": each.date}, file=form.file.name, row=each.row)
            for each in future
        )
    task = new_task(
        call,
        "import_statement",
        total=len(statement.credits),
        account=form.account,
        proofs=" ".join(statement.proofs),
        amount=str(sum(each.amount for each in statement.credits)),
        **_coverage(call, statement),
    )
    agent = keeper_of(call, form.account)
    layout = _digest(*sorted(statement.reading.columns.items()))
    lines = [
        Line(
            id=f"{each.date}-{_digest(form.account, each.amount)}-",
            account=form.account,
            agent=agent,
            day=each.date,
            time_of_day=each.time,
            amount=each.amount,
            memo=each.memo[:1000],
            payer=each.payer,
            bank_reference=each.reference,
            balance=each.balance,
            imported=call.now,
            task=task.id,
            row=each.row,
            layout=layout,
        )
        for each in statement.credits
    ]
    call.files.put(credits_file(task), _Credits(lines=lines).model_dump_json().encode())
    marks = [import_mark(call, AGENTS if agent else form.account).put()]
    if mapped and statement.reading.header_row:  # columns that go only by their letters would fit any file
        remembered = (saved or ColumnMap(id=form.account, columns={})).but(columns=mapped)
        marks.append(remembered.put())
    return start(call, task, *marks)


def run_import(call: Call, task: Task) -> Progress:
    lines = _UnreadCredits.parse(call.files.get(credits_file(task)) or b"").lines
    account = task.arguments["account"]
    importer = _Importer(Matcher(call, account, keeper_of(call, account)), lines, task.done)
    for line in map(Line.parse, lines[task.done :]):
        task = advanced(task, attempt(call.office, call.actor, partial(importer.take, credit=line)))
        yield task


def credits_file(task: Task) -> str:
    return f"{_FILES}{task.id}.json"


def spent_files(call: Call) -> Iterator[str]:
    """Those of imports that failed, or whose start was interrupted. Nothing reads them again."""
    lately = f"{(call.now - timedelta(hours=1)).astimezone(UTC):%Y%m%d%H%M%S}"  # how a task's id starts
    for name in call.files.names(_FILES):
        task_id = name.removeprefix(_FILES).removesuffix(".json")
        task = Task.get(call.table, task_id)
        if task.state in ("done", "failed") if task else task_id < lately:
            yield name


def memo_digest(call: Call, line: Line) -> str:
    return call.office.digest("memo", line.id.rpartition("-")[0], squeeze(line.memo))[:16]


def _coverage(call: Call, statement: Statement) -> dict[str, str]:
    """For `imports`, which tells from these whether an account is checked and a failure made good."""
    days = sorted(each.date.isoformat() for each in statement.credits)
    found = {"credits_from": days[0], "credits_to": days[-1]} if days else {}
    ends = [statement.last_moment] if statement.last_moment else []
    if statement.period:
        found["starts"] = statement.period[0].isoformat()
        ends.append(datetime.combine(statement.period[1], time.max, VIETNAM))
    if ends:
        found["reaches"] = min(max(ends), call.now).isoformat()
    return found


def _likelier_accounts(call: Call, statement: Statement, account: str) -> list[str]:
    """A file that names no account is easily imported under the wrong one. Its references give that away."""
    written = dict.fromkeys(each for credit in statement.credits[:50] for each in references_in(credit.memo))
    found = [*filter(None, (Reference.get(call.table, each) for each in islice(written, 50)))]
    auctions = map(call.auction, {each.auction for each in found})
    numbers = {number for auction in auctions for number in accounts_of(call, auction)}
    return sorted(numbers) if len(found) > _STRAYS and account not in numbers else []


def _digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()[:20]


@dataclass
class _Group:
    pairing: Pairing
    stored: int


class _Importer:
    """Reads each group once. A new line takes the next number in it, so two imports cannot both add it."""

    def __init__(self, matcher: Matcher, credits: Iterable[bytes], done: int) -> None:
        self._matcher = matcher
        self._groups: dict[str, _Group] = {}
        self._alike: defaultdict[str, list[bytes]] = defaultdict(list)
        self._taken: set[int] = set()  # rows, by earlier stints
        for place, credit in enumerate(credits):
            about = from_json(credit)
            self._alike[about["id"]].append(credit)
            if place < done:
                self._taken.add(about["row"])

    def take(self, call: Call, credit: Line) -> str:
        if credit.id not in self._groups:
            self._groups[credit.id] = self._group(call, credit.id)
        group = self._groups[credit.id]
        known, like = group.pairing.same.get(credit.row), group.pairing.doubtful.get(credit.row)
        if known is None:
            line = credit.but(id=f"{credit.id}{group.stored + 1}")
            line = line.but(caution="duplicate", like=like.id) if like else line
        elif known.waiting == "needs_time" and not known.placings and credit.time_of_day:
            line = known.but(time_of_day=credit.time_of_day, waiting="unmatched")
        else:
            return known.state if known.task == credit.task else "known"
        try:
            state = self._matcher.place(call, line)
        except Conflict:
            if Line.get(call.table, line.id):  # somebody else has written in this group
                del self._groups[credit.id]
            raise
        group.stored += known is None
        return state

    def _group(self, call: Call, group_id: str) -> _Group:
        stored = list(Line.each(call.table, prefix=group_id))
        alike = list(map(Line.parse, self._alike[group_id]))
        if any(each.erased_memo for each in stored):  # for the pairing only: they are never written
            memos = {memo_digest(call, each): each.memo for each in alike}
            stored = [each.but(memo=memos.get(each.erased_memo or "", each.memo)) for each in stored]
        pairing = pair(alike, stored)
        for row in self._taken & pairing.same.keys():  # or a long import would come to hold every line
            del pairing.same[row]
        return _Group(pairing, len(stored))
