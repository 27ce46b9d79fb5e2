"""The audit trail, as each role may read and search it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Literal

from daugia.documents.sheets import Cell, write_xlsx
from daugia.language import Language, knows, say, written
from daugia.office.engine.core import Call, Done, Download
from daugia.office.engine.forms import Code, Day, Line
from daugia.office.engine.paging import Browsing, Leaf, walk
from daugia.problems import Refused
from daugia.records.auction import Auction
from daugia.records.audit import Event
from daugia.records.reading import reported
from daugia.records.staff import Role
from daugia.rules.moments import VIETNAM, local
from daugia.rules.text import fold

# The audit details that an administrator sees. An amount and a quantity would give a winner's price.
_HARMLESS = (
    "roles",
    "auctions",
    "agent",
    "notice",
    "number",
    "investors",
    "channel",
    "how",
    "step",
    "proposed_by",
)
# A ruling's fault says something of a price, and a short list can be guessed from its hash.
_OF_BIDS = ("fault", "effect", "sha256")
# Details whose value is a key, and where its words are.
_WORDED = {
    "step": "op.{}.title",
    "roles": "console.role.{}",
    "channel": "console.channel.{}",
    "fault": "common.fault.{}",
}
_ELSEWHERE = ("field.option.{}", "console.line.{}", "console.status.{}", "console.source.{}")
_SUBJECTS = ("check.event.{}", "console.sheet.{}", "op.{}.title")
_PAGE = 100
_MOST_EXPORTED = 500_000  # a day on which 200,000 refunds are listed and paid


class AuditSearch(Browsing):
    q: Line | None = None
    by: Code | None = None
    action: Code | None = None
    since: Day | None = None
    until: Day | None = None
    sort: Literal["when", "-when"] = "-when"


@dataclass(frozen=True)
class EventView:
    at: datetime
    actor: str
    action: str
    subject: str
    details: dict[str, int | str]
    words: list[str]  # who, what, about what, and each detail, in the reader's language


def audit_trail(call: Call, form: AuditSearch, auction_id: str = "") -> Leaf[EventView]:
    view = _viewer(call, auction_id)
    leaf = walk(
        form,
        lambda cursor, backwards: _events(call, form, auction_id, cursor, backwards),
        lambda each: each.id,
        lambda each: _matches(form, each, view),
        _PAGE,
    )
    return Leaf([view(each) for each in leaf.items], leaf.after, leaf.before)


def export_audit(call: Call, form: AuditSearch, auction_id: str = "") -> Download:
    view, language = _viewer(call, auction_id), call.actor.language

    def rows() -> Iterator[list[Cell]]:
        events = reported(_events(call, form, auction_id, None, False))
        for count, each in enumerate(each for each in events if _matches(form, each, view)):
            if count == _MOST_EXPORTED:
                raise Refused.because("web.list.too_long_to_export", most=_MOST_EXPORTED)
            words = view(each).words
            yield [f"{local(each.at):%d/%m/%Y %H:%M:%S}", *words[:3], "; ".join(words[3:])]

    header = [
        say(f"console.column.{key}", language) for key in ("when", "by", "action", "subject", "details")
    ]
    data = write_xlsx(header, rows(), title=say("op.audit.title", language))
    call.commit("export", Done(auction_id or None, id="audit"))
    return Download(f"{auction_id or 'daugia'}-audit.xlsx", data)


def action_title(action: str, language: Language) -> str:
    return _worded(action, ("console.action.{}", "op.{}.title"), language)


def _events(
    call: Call, form: AuditSearch, auction_id: str, cursor: str | None, backwards: bool
) -> Iterator[Event]:
    """An id starts with its time, so that only the days asked for are read."""
    first = _midnight(form.since) if form.since else "0"
    last = _midnight(form.until, 1) if form.until else "a"
    reverse = (form.sort == "-when") != backwards
    after = cursor or (last if reverse else first)
    for each in Event.each(call.table, auction_id, after=after, page_size=2 * _PAGE, reverse=reverse):
        if not first <= each.id < last:
            return
        yield each


def _midnight(day: date, days_later: int = 0) -> str:
    moment = datetime.combine(day, time(), VIETNAM) + timedelta(days=days_later)
    return f"{moment.astimezone(UTC):%Y%m%d%H%M%S}"


def _matches(form: AuditSearch, event: Event, view: Callable[[Event], EventView]) -> bool:
    if (form.by and form.by.lower() != event.actor) or form.action not in (None, event.action):
        return False
    if not form.q:
        return True
    shown = view(event)  # so that a search cannot find what its reader may not see
    text = fold(" ".join([*shown.words, shown.subject, *map(str, shown.details.values())]))
    return all(word in text for word in fold(form.q).split())


def _viewer(call: Call, auction_id: str) -> Callable[[Event], EventView]:
    roles, language = call.actor.roles, call.actor.language
    hidden_bids = Role.APPROVER not in roles and _has_unpublished_bids(call, auction_id)

    def view(event: Event) -> EventView:
        details = event.details
        if not roles & {Role.APPROVER, Role.AUDITOR}:
            details = {key: value for key, value in details.items() if key in _HARMLESS}
        elif hidden_bids:
            details = {key: value for key, value in details.items() if key not in _OF_BIDS}
        actor = say(f"console.actor.{event.actor[1:]}", language) if event.actor[0] == "@" else event.actor
        about_a_key = event.action in ("mark_duty", "export")
        subject = _worded(event.subject, _SUBJECTS, language) if about_a_key else event.subject
        if event.action in ("propose", "withdraw_proposal") and "." in subject:  # its id starts with its step
            subject = ""
        words = [actor, action_title(event.action, language), subject]
        words += [_detail(key, value, language) for key, value in details.items()]
        return EventView(event.at, event.actor, event.action, event.subject, details, words)

    return view


def _detail(key: str, value: int | str, language: Language) -> str:
    if isinstance(value, int) or key == "proposed_by":
        text = written(value, language)
    elif key == "received":
        text = written(datetime.fromisoformat(value), language)
    else:
        places = (_WORDED[key],) if key in _WORDED else _ELSEWHERE
        text = ", ".join(_worded(each, places, language) for each in value.replace(",", " ").split())
    return f"{say(f'console.detail.{key}', language)}: {text}"


def _worded(value: str, places: tuple[str, ...], language: Language) -> str:
    key = next(filter(knows, (place.format(value) for place in places)), None)
    return say(key, language) if key else value


def _has_unpublished_bids(call: Call, auction_id: str) -> bool:
    auction = Auction.get(call.table, auction_id)
    return auction is not None and (
        auction.result is None or bool(auction.correcting or auction.awaited_rebid)
    )
