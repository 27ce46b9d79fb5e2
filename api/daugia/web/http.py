"""Requests and replies, apart from whatever carried them."""

import re
from dataclasses import dataclass, field
from urllib.parse import quote

from daugia.language import Language
from daugia.lazy import cached_property
from daugia.office.engine.core import Download
from daugia.problems import Forbidden, NotFound, NotNow, NotSignedIn, Refused, TooOften
from daugia.rules.text import fold
from daugia.store.media import media_type_of
from daugia.web.bodies import Body, Fields, TooLarge


def content_policy(files_origin: str = "") -> str:
    """`files_origin` is where large files are sent and fetched."""
    targets = f"'self' {files_origin}".strip()
    return (
        f"default-src 'self'; img-src {targets} data:; frame-src {targets}; object-src 'none'; "
        f"base-uri 'none'; connect-src {targets}; form-action {targets}; frame-ancestors 'none'"
    )


SECURITY_HEADERS = {
    "Content-Security-Policy": content_policy(),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",  # an investor's address is their key
    "Cross-Origin-Opener-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}
FRAMED = {"X-Frame-Options": "SAMEORIGIN", "Content-Security-Policy": "frame-ancestors 'self'"}
HSTS = {"Strict-Transport-Security": "max-age=31536000"}
_STATUS = {NotSignedIn: 401, Forbidden: 403, NotFound: 404, NotNow: 409, TooLarge: 413, TooOften: 429}
_SHOWN_IN_THE_BROWSER = ("image/jpeg", "image/png", "image/webp")


@dataclass
class Request:
    method: str
    path: str
    query: dict[str, str]
    headers: dict[str, str]  # names in lower case
    body: Body
    address: str
    id: str
    signed_in: tuple[str, str] | None = None  # a job answers for this user and session, whose secret it lacks

    @cached_property
    def cookies(self) -> dict[str, str]:
        pairs = (part.strip().partition("=") for part in self.headers.get("cookie", "").split(";"))
        return {name: value for name, _, value in pairs}

    @cached_property
    def language(self) -> Language:
        # Phones in Vietnam are often set to English, so only a program's Accept-Language is followed.
        a_program = self.is_api and not self.is_framed
        otherwise = self.headers.get("accept-language", "")[:2] if a_program else self.cookies.get("lang")
        return "en" if self.query.get("lang", otherwise) == "en" else "vi"

    @property
    def is_api(self) -> bool:
        return self.path == "/api" or self.path.startswith("/api/")

    @property
    def is_framed(self) -> bool:
        """A browser asks for a paper that is shown beside the details."""
        return self.headers.get("sec-fetch-dest") == "iframe"

    @cached_property
    def fields(self) -> Fields:
        """Of a posted form."""
        return self.body.fields()

    def field(self, name: str) -> str:
        return next((value for value in self.fields.get(name, ()) if isinstance(value, str)), "")


@dataclass
class Reply:
    status: int
    body: bytes = b""
    media_type: str = "text/html; charset=utf-8"
    headers: dict[str, str] = field(default_factory=dict)
    cookies: list[str] = field(default_factory=list)


def redirect(address: str) -> Reply:
    return Reply(303, headers={"Location": address})


def status_of(refusal: Refused) -> int:
    return _STATUS.get(type(refusal), 422)


def download(file: Download, *, framed: bool = False) -> Reply:
    """`framed` lets a page of ours show a PDF beside the details that it proves."""
    kind = file.media_type or media_type_of(file.name)
    framed = framed and kind == "application/pdf"
    how = "inline" if framed or kind in _SHOWN_IN_THE_BROWSER else "attachment"
    plain = re.sub(r"[^a-z0-9._-]", "_", fold(file.name))
    disposition = f"{how}; filename=\"{plain}\"; filename*=UTF-8''{quote(file.name, safe='')}"
    return Reply(200, file.data, kind, {"Content-Disposition": disposition} | (FRAMED if framed else {}))


def cookie(name: str, value: str, *, secure: bool, path: str = "/", seconds: int | None = None) -> str:
    parts = [f"{name}={value}", f"Path={path}", "HttpOnly", "SameSite=Lax", "Secure" if secure else ""]
    return "; ".join(filter(None, [*parts, "" if seconds is None else f"Max-Age={seconds}"]))
