"""Pages: showing a view, showing a form, and taking one."""

import hmac
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from pydantic_core import to_json

from daugia.language import explain, say
from daugia.office.engine.core import Done, Office
from daugia.office.engine.forms import Form
from daugia.office.engine.logs import log
from daugia.problems import Forbidden, NotFound, NotNow, NotSignedIn, Refused
from daugia.rules.references import memo
from daugia.store import Unavailable
from daugia.web import queries, review_page, stale_form, terms_form, versions, wizard
from daugia.web.api import json_reply, private_link, refusal_reply
from daugia.web.fields import collect, file_fields
from daugia.web.form_page import first_values, show_form, show_large_file
from daugia.web.http import FRAMED, Reply, Request, cookie, redirect, status_of
from daugia.web.rendering import address, asked_page, csrf_token, done_query, render
from daugia.web.review import Unreviewed
from daugia.web.transfers import upload_ticket
from daugia.web.visit import SESSION_COOKIE, Visit


def show(visit: Visit) -> Reply:
    route, request = visit.route, visit.request
    if route.downloads:
        file = visit.download()
        return _onward(visit, file) if isinstance(file, Done) else file
    if not route.changes:
        assert route.template is not None
        return render(visit.office, request, visit, route.template, view=visit.view(), auction=visit.auction)
    first = first_values(visit)
    given = terms_form.in_boxes(first, request.language)
    if route.audience == "staff":  # so that a link on another page can say which fingerprint or investor
        given |= {
            name: value
            for name, value in request.query.items()
            if name in route.form.model_fields and name != "terms"
        }
    if request.query.get("large") in file_fields(route.form):
        return show_large_file(visit)
    if route.wizard:
        return wizard.open_page(visit, given)
    if review_page.only_confirms(visit):
        return review_page.show_confirmation(visit, given)
    return show_form(visit, given, started=stale_form.started_from(visit, first))


def take(visit: Visit) -> Reply:
    route, request = visit.route, visit.request
    _require_our_form(visit)
    if request.field("_ticket") and file_fields(route.form):
        return _ticket(visit)
    given = collect(route.form, request.fields)
    if "terms" in route.form.model_fields:
        given["terms"] = terms_form.posted(request.fields)
    if sure := [each for each in request.fields.get(queries.SURE, ()) if isinstance(each, str)]:
        given[queries.SURE] = sure
    if route.wizard:
        given = wizard.answers_so_far(visit, given)
        if page := wizard.turn_page(visit, given):
            return page
    if request.field("_edit"):
        again = review_page.show_confirmation if review_page.only_confirms(visit) else show_form
        return again(visit, given)
    visit.version = request.field("_version")
    try:
        done = _change(visit, given, _read(visit, given))
    except NotFound as refusal:
        if not any(each.field in route.form.model_fields for each in refusal.problems):
            raise
        return show_again(visit, given, refusal, 422)
    except Refused as refusal:
        return show_again(visit, given, refusal, status_of(refusal))
    except Unavailable as error:
        log("store_unavailable", error, request_id=request.id)
        return show_again(visit, given, Refused.because("web.try_again", request_id=request.id), 503)
    if not isinstance(done, Done):
        return done
    reply = _onward(visit, done)
    return wizard.finished(visit, reply) if route.wizard else reply


def _read(visit: Visit, given: dict[str, Any]) -> Form:
    answers = {name: value for name, value in given.items() if name != queries.SURE}
    if "terms" in answers:
        answers["terms"] = terms_form.read(answers["terms"])
    form = visit.form(answers)
    if doubts := queries.unconfirmed(visit, given):
        raise Refused(doubts)
    return form


def _change(visit: Visit, given: dict[str, Any], form: Form) -> Done | Reply:
    """The change, or the page that must be seen before it."""
    nonce = visit.request.field("_nonce")
    change = partial(visit.change, form, nonce if len(nonce) >= 16 else None, key_is_reused=True)
    if not visit.route.review:
        return change()
    if not visit.request.field("_reviewed") and (page := review_page.show_review(visit, given, form)):
        return page
    try:
        return change(last_check=lambda call: review_page.require_reviewed(call, visit, form))
    except Unreviewed:
        moved = NotNow.because("review.moved")
        return review_page.show_review(visit, given, form, moved) or show_again(visit, given, moved, 409)


def show_again(visit: Visit, given: dict[str, Any], refusal: Refused, status: int) -> Reply:
    if refusal.problems[0].code == versions.CHANGED:
        return stale_form.show_difference(visit, given)
    if review_page.only_confirms(visit) and status != 503:
        return review_page.show_confirmation(visit, given, refusal)
    if visit.route.wizard:
        return wizard.show_refusal(visit, given, refusal.problems, status)
    if visit.route.template:
        with suppress(Refused):
            given = first_values(visit) | given
    return show_form(visit, given, refusal.problems, status)


def sign_in_address(request: Request) -> str:
    back = f"{quote(request.path)}?{urlencode(request.query)}".rstrip("?")
    asked = {"next": back} if request.path.strip("/") != "console" else {}
    if request.cookies.get(SESSION_COOKIE):
        asked["lapsed"] = "yes"
    return f"/console/sign-in?{urlencode(asked)}".rstrip("?")


def session_cookie(office: Office, secret: str | None) -> str:
    secure, seconds = office.site.url.startswith("https:"), None if secret else 0
    return cookie(SESSION_COOKIE, secret or "", secure=secure, path="/console", seconds=seconds)


def is_from_elsewhere(office: Office, request: Request) -> bool:
    headers = request.headers
    ours = (headers.get("host"), urlsplit(office.site.url).netloc)
    return "origin" in headers and headers["origin"].partition("://")[2] not in ours


def refusal_page(
    office: Office, request: Request, visit: Visit | None, refusal: Refused, status: int
) -> Reply:
    code = refusal.problems[0].code
    if isinstance(refusal, NotSignedIn):
        return redirect(sign_in_address(request))
    if code.startswith("web.must_set."):
        return redirect(f"/console/account/{code.removeprefix('web.must_set.')}")
    auction = None
    with suppress(Refused, Unavailable):
        auction = visit.auction if visit else None
    messages = [explain(each.at(field=None), request.language) for each in refusal.problems]
    return render(
        office,
        request,
        visit,
        "refused",
        status,
        messages=messages,
        status_code=status,
        auction=auction,
        path=request.path,
        in_console=request.path.startswith("/console"),
    )


def refusal_in_frame(request: Request, status: int) -> Reply:
    """No page of ours may be framed, and the browser would show an error of its own."""
    words = say("web.reload_to_read", request.language)
    return Reply(status, words.encode(), "text/plain; charset=utf-8", dict(FRAMED))


def _ticket(visit: Visit) -> Reply:
    """For uploads.js, which asks here because /api/uploads does not know staff by their cookie."""
    try:
        return json_reply(200, to_json(visit.read(upload_ticket)))
    except Refused as refusal:
        return refusal_reply(refusal, visit.request.language, visit.request.id)


def _require_our_form(visit: Visit) -> None:
    token = csrf_token(visit)
    if is_from_elsewhere(visit.office, visit.request) or (
        token and not hmac.compare_digest(token.encode(), visit.request.field("_csrf").encode())
    ):
        raise Forbidden.because("web.not_our_form")


def _onward(visit: Visit, done: Done) -> Reply:
    route, request = visit.route, visit.request
    assert route.then is not None
    made = {"auction_id": done.auction, "code": done.code, "task_id": done.task}
    known: dict[str, Any] = {name: value for name, value in made.items() if value}
    if route.name in ("sign_in", "sign_out"):
        reply = redirect(asked_page(visit, "next") or address(visit, route.then))
        reply.cookies.append(session_cookie(visit.office, done.secret))
        return reply
    if done.proposal:
        return redirect(address(visit, "proposals", done_query(visit) | {"done": "propose"}, **known))
    if done.task:
        return redirect(
            address(
                visit,
                "task" if done.auction else "statement_task",
                {"then": asked_page(visit, "then")},
                **known,
            )
        )
    if done.secret and visit.actor.is_staff:  # shown once, and so never put into an address
        shown: dict[str, Any] = {
            "secret": private_link(visit, done) or done.secret,
            "made": done,
            "memo": done.reference and memo(done.reference),
            "onward": address(visit, route.then, **known),
        }
        return render(visit.office, request, visit, "secret", auction=visit.auction, **shown)
    if done.secret:
        known["link"] = done.secret
    if visit.actor.is_staff and (back := asked_page(visit, "then")):
        return redirect(f"{back}{'&' if '?' in back else '?'}{urlencode(done_query(visit))}")
    kept = {name: request.field(name) for name in route.keeps}
    then = "overview" if visit.actor.agent and not visit.may(route.then) else route.then
    return redirect(address(visit, then, done_query(visit) | kept, **known))
