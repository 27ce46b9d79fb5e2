"""The Chalice application. Chalice hands every request to one router, which both homes share."""

import ipaddress
import secrets
import threading
from collections.abc import Callable, Iterable
from functools import cached_property  # noqa: TID251 (one instance, and its lock builds each value once)
from io import BytesIO
from time import perf_counter
from typing import Any
from urllib.parse import unquote

from chalice.app import Chalice, Response
from chalice.app import Request as ChaliceRequest
from pydantic_core import to_json

from daugia.language import LANGUAGES
from daugia.language.vocabulary import speaking_of
from daugia.office.engine.core import Call, Office, attempt
from daugia.office.engine.logs import log
from daugia.office.engine.tasks import HANDLERS
from daugia.problems import NotFound, NotSignedIn, Refused
from daugia.records.guards import Installation
from daugia.records.jobs import Job
from daugia.records.reading import Watcher, watched
from daugia.store import Unavailable
from daugia.web import api, deferred, lapsed, pages, public_routes, signed_folder
from daugia.web.bodies import NO_FORM, Body, Limits
from daugia.web.http import HSTS, SECURITY_HEADERS, Reply, Request, content_policy, cookie, status_of
from daugia.web.limits import HEADERS_LENGTH, QUERY_LENGTH, limits_of
from daugia.web.routes import Route, Router
from daugia.web.transfers import presigner, upload_ticket
from daugia.web.visit import Visit, admit, token_holder, uploader

UNREAD_BODY = "unreadBody"  # in an event of our own making: a stream and its length
_DEEPEST = 9
_METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"]


class App(Chalice):
    def __init__(self, open_office: Callable[[], Office], more_routes: Iterable[Route] = ()) -> None:
        self._local = threading.local()
        super().__init__("daugia", configure_logs=False)
        self._open_office = open_office
        self._more_routes = list(more_routes)
        self._for_investors = Router(public_routes.ROUTES)
        self.prefixes = self._for_investors.prefixes | Router(self._more_routes).prefixes
        self.api.binary_types = ["*/*"]
        # One resource for each depth: API Gateway allows fewer resources than we have routes.
        for depth in range(1, _DEEPEST + 1):
            self.route(resource_path(depth), methods=_METHODS, content_types=["*/*"], name="serve")(
                self._serve
            )

    @property  # Chalice's own is shared between threads
    def current_request(self) -> ChaliceRequest | None:
        return getattr(self._local, "request", None)

    @current_request.setter
    def current_request(self, request: ChaliceRequest | None) -> None:
        self._local.request = request

    @cached_property
    def office(self) -> Office:
        return self._open_office()

    @cached_property
    def router(self) -> Router:
        from daugia.web import console_routes

        return Router([*public_routes.ROUTES, *console_routes.ROUTES, *self._more_routes])

    def _router_for(self, path: str) -> Router:
        """A function that starts for an investor need not import the console."""
        theirs = not path.startswith("/console") and self._for_investors.find(path)
        return self._for_investors if theirs else self.router

    def __call__(self, event: Any, context: Any) -> dict[str, Any]:
        # With binary replies, Chalice refuses a request that has no Accept header.
        headers = {name.lower(): value for name, value in (event.get("headers") or {}).items()}
        return super().__call__(event | {"headers": headers | {"accept": "*/*"}}, context)

    def limits_at(self, path: str) -> Limits:
        if path == signed_folder.PATH:
            return signed_folder.LIMITS
        found = self._router_for(path).find(path)
        return limits_of(found[0].form) if found else NO_FORM

    def _serve(self, **parts: str) -> Response:
        assert self.current_request is not None
        request, started = _request(self.current_request, parts), perf_counter()
        name, reply = self._reply(request)
        milliseconds = round((perf_counter() - started) * 1000)
        # The route's name and not the address, which may hold a private link or what was searched for.
        log(
            "request",
            request_id=request.id,
            method=request.method,
            route=name,
            status=reply.status,
            ms=milliseconds,
        )
        secure = self.office.site.url.startswith("https:")
        if not request.is_api and request.query.get("lang") in LANGUAGES:
            reply.cookies.append(cookie("lang", request.language, secure=secure, seconds=365 * 86400))
        headers: dict[str, Any] = {
            **SECURITY_HEADERS,
            "Content-Security-Policy": content_policy(presigner(self.office).origin),
            **(HSTS if secure else {}),
            "Content-Type": reply.media_type,
            "Cache-Control": "no-store",
            "X-Robots-Tag": "noindex",
            "X-Request-Id": request.id,
            **reply.headers,
            **({"Set-Cookie": reply.cookies} if reply.cookies else {}),
        }
        return Response(reply.body, headers, reply.status)

    def _reply(self, request: Request, watcher: Watcher | None = None) -> tuple[str, Reply]:
        name, visit = "", None
        try:
            if reply := self._long_head(request):
                return name, reply
            request.body.limits = self.limits_at(request.path)
            if reply := self._service(request):
                return request.path, reply
            router = self._router_for(request.path)
            if (found := router.find(request.path)) is None:
                raise NotFound.because("web.no_page")
            route, name = found[0], found[0].name
            allowed = ["POST"] * route.changes + ["GET", "HEAD"] * (not (route.changes and request.is_api))
            if request.method not in allowed:
                reply = self._refusal(
                    request, None, Refused.because("web.wrong_method", allowed=allowed), 405
                )
                reply.headers["Allow"] = ", ".join(allowed)
                return name, reply
            try:
                visit = admit(self.office, router, request, *found)
            except NotSignedIn:
                if lapsed.has_typing(self.office, request, route):
                    return name, lapsed.keep_typing(self.office, router, request, *found)
                raise
            request.body.check_length()
            face = api.answer if request.is_api else pages.take if request.method == "POST" else pages.show
            with speaking_of(visit.terms):
                return name, self._in_time(face, visit, watcher)
        except Refused as refusal:
            with speaking_of(visit.terms if visit else None):
                return name, self._refusal(request, visit, refusal, status_of(refusal))
        except Exception as error:  # noqa: BLE001 (Chalice would log its message, which may quote the data)
            log("request_failed", error, request_id=request.id, route=name)
            code, status = (
                ("web.try_again", 503) if isinstance(error, Unavailable) else ("web.our_fault", 500)
            )
            return name, self._refusal(request, None, Refused.because(code, request_id=request.id), status)

    def _in_time(self, face: Callable[[Visit], Reply], visit: Visit, watcher: Watcher | None) -> Reply:
        """`watcher` is that of the job, where one is answering."""
        if not visit.actor.is_staff:
            return face(visit)
        if deferred.QUERY in visit.request.query and (reply := deferred.for_a_page(visit)):
            return reply
        try:
            with watched(watcher or deferred.impatient(self.office)):
                return face(visit)
        except deferred.TooLong:
            return deferred.defer(visit)

    def answer_later(self, call: Call, job: Job) -> None:
        deferred.run(
            call,
            job,
            reply_to=lambda request, watcher: self._reply(request, watcher)[1],
            fail=lambda request, refusal: self._refusal(request, None, refusal, 503),
        )

    def _long_head(self, request: Request) -> Reply | None:
        if _length(request.query) > QUERY_LENGTH:
            request.query = {"lang": request.language}  # or the page would link to it again
            return self._refusal(request, None, Refused.because("web.address_too_long"), 414)
        if _length(request.headers) > HEADERS_LENGTH:
            return self._refusal(request, None, Refused.because("web.headers_too_long"), 431)
        return None

    def _refusal(self, request: Request, visit: Visit | None, refusal: Refused, status: int) -> Reply:
        if request.is_framed:
            return pages.refusal_in_frame(request, status)
        if request.is_api:
            return api.refusal_reply(refusal, request.language, request.id, status)
        return pages.refusal_page(self.office, request, visit, refusal, status)

    def _service(self, request: Request) -> Reply | None:
        """The addresses that are no step of an auction."""
        match request.method, request.path:
            case "GET" | "HEAD", "/api/health":
                if Installation.get(self.office.store.table, "this") is None:
                    raise Unavailable("the store is empty")
                return api.json_reply(200, b'{"status":"ok"}')
            case "GET" | "HEAD", "/api/openapi.json":
                return api.json_reply(200, self._description)
            case "GET", path if path.startswith(deferred.API_PATH):
                by = token_holder(self.office, request).name
                return deferred.for_a_program(self.office, by, path.removeprefix(deferred.API_PATH))
            case "POST", "/api/uploads":
                request.body.check_length()
                ticket = attempt(self.office, uploader(self.office, request), upload_ticket)
                return api.json_reply(200, to_json(ticket))
            case "GET" | "HEAD" | "POST", signed_folder.PATH if self.office.store.presigner is None:
                return signed_folder.SignedFolder(self.office).serve(request)
        return None

    @cached_property
    def _description(self) -> bytes:
        from daugia.web.openapi import describe

        return to_json(describe(self.router))


def _answer_later(call: Call, job: Job) -> None:
    App(lambda: call.office).answer_later(call, job)


HANDLERS["answer"] = _answer_later


def resource_path(depth: int) -> str:
    return "".join(f"/{{p{number}}}" for number in range(depth))


def _request(event: ChaliceRequest, parts: dict[str, str]) -> Request:
    return Request(
        method=event.method,
        path="/" + "/".join(unquote(parts[name]) for name in sorted(parts)),
        query=dict(event.query_params or {}),
        headers=dict(event.headers),
        body=_body(event),
        address=_network(event.context.get("identity", {}).get("sourceIp", "")),
        id=event.context.get("requestId") or secrets.token_hex(8),
    )


def _body(event: ChaliceRequest) -> Body:
    kind = event.headers.get("content-type", "")
    if unread := event.to_original_event().get(UNREAD_BODY):
        stream, length = unread
        return Body(stream, length, kind)
    raw = event.raw_body  # Lambda has read it already, and takes 6 MB at most
    data = raw if isinstance(raw, bytes) else raw.encode()
    return Body(BytesIO(data), len(data), kind)


def _length(pairs: dict[str, str]) -> int:
    return sum(len(name) + len(value) + 2 for name, value in pairs.items())


def _network(address: str) -> str:
    """One household has a whole /64 of IPv6."""
    if ":" not in address:
        return address
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))
