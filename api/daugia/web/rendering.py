"""The templates of the pages that are not static."""

import secrets
from datetime import datetime
from functools import cache, partial
from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qsl, quote, unquote, urlencode

from daugia.intake.bank.proof import what_proved
from daugia.language import Language, advice, knows, say, written
from daugia.office.engine.core import Office
from daugia.office.engine.lifecycle import SHAPING
from daugia.office.engine.paging import MOST_COUNTED
from daugia.publishing import addresses
from daugia.rules.moments import Deadline, local
from daugia.web.fields import options_of
from daugia.web.http import Reply, Request
from daugia.web.visit import Visit

if TYPE_CHECKING:
    from jinja2 import Environment

_NEWS_SECONDS = 120


def render(
    office: Office, request: Request, visit: Visit | None, template: str, status: int = 200, **values: Any
) -> Reply:
    language = request.language
    other = urlencode(request.query | {"lang": "vi" if language == "en" else "en"})
    context = {
        "site": office.site,
        "query": request.query,
        "other_language": f"?{other}",
        "just_done": _just_done(office, request),
        "staff": None,
        "auction": None,
    }
    if visit:
        context |= {
            "route": visit.route,
            "parameters": visit.parameters,
            "now": office.clock(),
            "staff": visit.actor if visit.actor.is_staff else None,
            "may": visit.may,
            "offers": visit.offers,
            "roles_for": lambda name: ", ".join(
                say(f"console.role.{role}", language) for role in sorted(visit.router.routes[name].roles)
            ),
            "url": partial(address, visit),
            "asked": partial(_asked, visit),
            "asked_page": partial(asked_page, visit),
            "here": partial(_here, visit),
            "look_of": partial(_look_of, visit),
            "changes": partial(_changes, visit),
            "options_of": lambda name: options_of(visit.route.form.model_fields[name].annotation),
            "csrf": csrf_token(visit),
            "nonce": secrets.token_urlsafe(18),
        }
    page = _environment(language).get_template(f"pages/{template}.html").render(context | values)
    return Reply(status, page.encode(errors="replace"))


def address(visit: Visit, name: str, /, query: dict[str, Any] | None = None, **parameters: object) -> str:
    path = visit.router.routes[name].address(**(visit.in_path | visit.parameters | parameters))
    asked = {key: value for key, value in (query or {}).items() if value}
    return f"{path}?{urlencode(asked)}" if asked else path


def _asked(visit: Visit, **changed: object) -> dict[str, object]:
    """A list's filters and order, without its page."""
    fields = visit.route.form.model_fields.keys() - {"after", "before"}
    return {name: value for name, value in visit.request.query.items() if name in fields and value} | changed


def _here(visit: Visit) -> str:
    """This view, for a change to come back to."""
    page = {name: visit.request.query.get(name) for name in ("after", "before")}
    return address(visit, visit.route.name, _asked(visit, **page))


def _look_of(visit: Visit, name: str) -> str:
    route = visit.router.routes[name]
    return "grave" if route.grave else "download" if route.downloads else ""


def _changes(visit: Visit) -> dict[str, str]:
    """The titles of the steps that an audit trail can hold: an auction's, or the whole office's."""
    return {
        name: say(f"op.{name}.title", visit.actor.language)
        for name, route in visit.router.routes.items()
        if route.changes
        and route.audience == "staff"
        and ("{auction_id}" in (route.page or "")) == bool(visit.auction)
    }


def asked_page(visit: Visit, name: str) -> str | None:
    """The console's page that the query names under `name`. Any other address is ignored."""
    path, _, query = visit.request.query.get(name, "").partition("?")
    found = visit.router.find(path) if path.startswith("/console/") and path.isascii() else None
    if found is None:
        return None
    return f"{quote(unquote(path))}?{urlencode(parse_qsl(query))}".rstrip("?")


def done_query(visit: Visit) -> dict[str, Any]:
    return {"done": visit.route.name, "at": int(visit.office.clock().timestamp())}


def _just_done(office: Office, request: Request) -> str:
    """People bookmark their private page with its query, and must not be told for ever that it is new."""
    at = request.query.get("at", "")
    fresh = at.isdecimal() and len(at) < 12 and office.clock().timestamp() - int(at) < _NEWS_SECONDS
    return request.query.get("done", "") if fresh else ""


def csrf_token(visit: Visit) -> str:
    return visit.office.digest("csrf", visit.actor.session.id) if visit.actor.session else ""


def _qr(text: str) -> str:
    import segno

    return str(segno.make(text, error="m", micro=False).png_data_uri(scale=6, border=4))


def _deadline(deadline: Deadline, language: Language) -> str:
    return say(
        f"common.deadline.{'exclusive' if deadline.exclusive else 'inclusive'}", language, at=deadline.at
    )


def _stamp(moment: datetime) -> str:
    return f"{local(moment):%d/%m/%Y %H:%M}"


@cache
def _environment(language: Language) -> "Environment":
    from daugia.publishing.rendering import html_environment

    environment = html_environment(
        language, {"n": written, "written": written, "public": addresses.address, "deadline": _deadline}
    )
    environment.globals.update(
        SHAPING=SHAPING,
        MOST_COUNTED=MOST_COUNTED,
        knows=knows,
        t=lambda key, /, **values: say(key, language, **values),
    )
    environment.filters.update(
        dong=lambda amount: say("common.dong", language, amount=amount),
        day=lambda moment: written(local(moment).date(), language),
        stamp=_stamp,
        proved=lambda proofs: " ".join(advice(each, language) for each in what_proved(proofs)),
        at_least=lambda count: written(count, language) + "+" * (count == MOST_COUNTED),
        qr=_qr,
    )
    return environment
