"""A request that would read the whole of a large auction. A job answers it, and its sender comes back.

No route is marked for this: the read itself says that it is too long, before the step has changed anything.
"""

import json
import re
from collections.abc import Callable
from dataclasses import replace
from io import BytesIO
from time import monotonic
from urllib.parse import quote, urlencode

from daugia.office.engine.core import Call, Office
from daugia.office.engine.tasks import rights_of
from daugia.office.engine.transfers import folder_of, new_transfer
from daugia.problems import NotFound, Refused
from daugia.records.base import Versioned
from daugia.records.jobs import Job
from daugia.records.reading import Watcher
from daugia.web.api import json_reply
from daugia.web.bodies import Body
from daugia.web.http import Reply, Request, redirect
from daugia.web.rendering import render
from daugia.web.visit import Visit

API_PATH = "/api/answers/"
QUERY = "_answer"
_CARRIED = ("host", "origin", "content-type", "accept-language", "idempotency-key")


class TooLong(Exception):
    pass


class _Asked(Versioned):
    by: str
    session: str  # its id, and not its secret
    method: str
    path: str
    query: dict[str, str]
    headers: dict[str, str]
    address: str
    id: str


class _State(Versioned):
    by: str
    path: str
    rights: str | None = None  # the sender's, when the job began
    done: int = 0
    total: int = 0
    status: int | None = None  # once there is a reply
    media_type: str = ""
    headers: dict[str, str] = {}  # noqa: RUF012 (pydantic copies it)


def impatient(office: Office) -> Watcher:
    def watch(done: int, total: int) -> None:
        if max(done, total) > office.most_at_once:
            raise TooLong

    return watch


def defer(visit: Visit) -> Reply:
    request, actor = visit.request, visit.actor
    assert actor.session is not None
    call = Call(visit.office, actor, visit.office.clock())
    name = new_transfer(call)
    asked = _Asked(
        by=actor.name,
        session=actor.session.id,
        method="POST" if request.method == "POST" else "GET",
        path=request.path,
        query={key: value for key, value in request.query.items() if key != QUERY}
        | {"lang": request.language},
        headers={key: value for key, value in request.headers.items() if key in _CARRIED},
        address=request.address,
        id=request.id,
    )
    call.files.put(folder_of(name) + "request", asked.model_dump_json().encode())
    call.files.put(folder_of(name) + "body", request.body.again() if asked.method == "POST" else b"")
    _save(call.office, name, _State(by=actor.name, path=request.path))
    call.later("tasks", "answer", name=name)
    call.write()
    if request.is_api:
        return _waiting(name, _State(by=actor.name, path=request.path))
    return redirect(f"{quote(request.path)}?{urlencode(request.query | {QUERY: name})}")


def run(
    call: Call,
    job: Job,
    reply_to: Callable[[Request, Watcher], Reply],
    fail: Callable[[Request, Refused], Reply],
) -> None:
    name, files = job.arguments["name"], call.files
    stored = files.get(folder_of(name) + "request")
    if stored is None:
        return
    asked, data = _Asked.parse(stored), files.get(folder_of(name) + "body") or b""
    body = Body(BytesIO(data), len(data), asked.headers.get("content-type", ""))
    request = Request(asked.method, asked.path, asked.query, asked.headers, body, asked.address, asked.id)
    request.signed_in = (asked.by, asked.session)
    state, saved = (
        _State(by=asked.by, path=asked.path, rights=rights_of(call.office, asked.by)),
        [monotonic()],
    )

    def watch(done: int, total: int) -> None:
        if monotonic() - saved[0] >= 1 or done == total:
            _save(call.office, name, state.but(done=done, total=max(done, total)))
            saved[0] = monotonic()

    if job.attempts > 1 and asked.method == "POST":  # the change may have been made
        reply = fail(request, Refused.because("web.answer.interrupted"))
    elif job.attempts > 2:
        reply = fail(request, Refused.because("web.try_again", request_id=asked.id))
    else:
        reply = reply_to(request, watch)
    files.put(folder_of(name) + "reply", reply.body)
    _save(
        call.office, name, state.but(status=reply.status, media_type=reply.media_type, headers=reply.headers)
    )
    for part in ("request", "body"):
        files.delete(folder_of(name) + part)


def for_a_program(office: Office, by: str, name: str) -> Reply:
    state = _state(office, by, name)
    if state is None or not state.path.startswith("/api/"):
        raise NotFound.because("web.answer.gone")
    return _reply(office, name, state) if state.status else _waiting(name, state)


def for_a_page(visit: Visit) -> Reply | None:
    """A page's reply is given once, so that reloading it asks afresh."""
    office, request = visit.office, visit.request
    name = request.query.get(QUERY, "")
    state = _state(office, visit.actor.name, name) if request.method == "GET" else None
    if state is None or state.path != request.path:
        return None
    if state.status is None:
        return render(office, request, visit, "working", auction=visit.auction, view=state)
    reply = _reply(office, name, state)
    for part in ("state", "reply"):
        office.store.files.delete(folder_of(name) + part)
    return reply


def _state(office: Office, by: str, name: str) -> _State | None:
    data = office.store.files.get(folder_of(name) + "state") if re.fullmatch(r"[0-9a-f-]{63}", name) else None
    state = _State.parse(data) if data else None
    if state is None or state.by != by:
        return None
    if state.rights not in (None, rights_of(office, by)):
        raise NotFound.because("office.rights_changed")
    return state


def _save(office: Office, name: str, state: _State) -> None:
    office.store.files.put(folder_of(name) + "state", state.model_dump_json().encode())


def _reply(office: Office, name: str, state: _State) -> Reply:
    body = office.store.files.get(folder_of(name) + "reply") or b""
    return Reply(state.status or 200, body, state.media_type, dict(state.headers))


def _waiting(name: str, state: _State) -> Reply:
    reply = json_reply(202, json.dumps({"answer": name, "done": state.done, "total": state.total}).encode())
    return replace(reply, headers={"Location": API_PATH + name, "Retry-After": "2"})
