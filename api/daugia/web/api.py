"""The JSON API."""

from dataclasses import dataclass

from pydantic_core import to_json

from daugia.language import Language, explain
from daugia.office.engine.core import Done
from daugia.office.engine.kept import adapter_of
from daugia.problems import NotNow, Refused
from daugia.web import versions
from daugia.web.http import Reply, status_of
from daugia.web.visit import Visit

SHORTEST_KEY = 16
MOST_ERRORS = 5000


@dataclass(frozen=True)
class Answer:
    """What a change made. Keys that do not apply are left out."""

    auction: str | None = None
    code: str | None = None
    id: str | None = None
    task: str | None = None
    deposit: int | None = None
    reference: str | None = None
    token: str | None = None
    link: str | None = None
    proposal: str | None = None  # nothing has changed yet: a second person must approve this


@dataclass(frozen=True)
class Error:
    code: str
    message: str
    field: str | None
    file: str | None
    row: int | None
    column: str | None


@dataclass(frozen=True)
class Errors:
    errors: list[Error]
    request_id: str
    more: int = 0  # problems left out, where there are too many for one reply


def answer(visit: Visit) -> Reply:
    route, request = visit.route, visit.request
    if route.downloads:
        file = visit.download()
        return json_reply(202, to_json({"task": file.task})) if isinstance(file, Done) else file
    if not route.changes:
        return json_reply(200, _view(visit))
    key = request.headers.get("idempotency-key")
    if (route.needs_key or key is not None) and not SHORTEST_KEY <= len(key or "") <= 200:
        raise Refused.because("web.needs_key", least=SHORTEST_KEY)
    given = request.body.json()
    if route.before:
        visit.version = _version_sent(given.pop("version", None))
    done = visit.change(visit.form(given), key)
    made = Answer(
        done.auction,
        done.code,
        done.id,
        done.task,
        done.deposit,
        done.reference,
        done.secret,
        private_link(visit, done),
        done.proposal,
    )
    return json_reply(200, to_json({name: value for name, value in vars(made).items() if value is not None}))


def _view(visit: Visit) -> bytes:
    adapter = adapter_of(visit.route.returns)
    if not visit.route.before:
        return adapter.dump_json(visit.view())
    # The version is read first: one newer than the view would vouch for values that nobody saw.
    try:
        values = visit.read(lambda call: versions.first_values(call, visit.route, visit.parameters))
        version = versions.version_of(visit.office, values)
    except NotNow:  # nothing can be changed now
        version = None
    return to_json(adapter.dump_python(visit.view(), mode="json") | {"version": version})


def _version_sent(version: object) -> str:
    if not isinstance(version, str | None):
        raise Refused.because("form.wrong_type", field="version")
    return version or ""


def private_link(visit: Visit, done: Done) -> str | None:
    if not (done.secret and done.code):
        return None
    holder = "applicant" if visit.route.then in ("applicant", "application") else "investor"
    return visit.office.site.url + visit.router.routes[holder].address(link=done.secret)


def refusal_reply(refusal: Refused, language: Language, request_id: str, status: int | None = None) -> Reply:
    errors = [
        Error(p.code, explain(p, language), p.field, p.file, p.row, p.column)
        for p in refusal.problems[:MOST_ERRORS]
    ]
    reply = json_reply(
        status or status_of(refusal), to_json(Errors(errors, request_id, len(refusal.problems) - len(errors)))
    )
    if reply.status == 401:
        reply.headers["WWW-Authenticate"] = "Bearer"
    return reply


def json_reply(status: int, body: bytes) -> Reply:
    return Reply(status, body, "application/json")
