"""The office as a Lambda opens it, from its environment, and the application behind CloudFront."""

import hmac
import json
import os
import secrets
from base64 import b64encode
from dataclasses import replace
from functools import cache
from html import escape
from time import monotonic
from typing import Any

from daugia.language import LANGUAGES, say
from daugia.office.background.housekeeping import open_office, system_clock
from daugia.office.engine.core import SYSTEM, Call, Download, Office
from daugia.office.engine.logs import log, log_to_stderr
from daugia.office.engine.postboxes import ses
from daugia.problems import NotNow, Refused
from daugia.records.guards import Restoring
from daugia.records.jobs import Lane
from daugia.records.reading import Watcher
from daugia.store import Store, Unavailable
from daugia.web.api import refusal_reply
from daugia.web.app import App
from daugia.web.http import HSTS, SECURITY_HEADERS, Reply, Request
from daugia.web.transfers import INLINE_BYTES, within_limit

# Both are set in infra/edge.yaml.
_EDGE_HEADER, _VIEWER_HEADER = "x-daugia-edge", "x-daugia-viewer"
_REOPEN_SECONDS = 60  # how soon a warm function sees the site's new address or name


def aws_office() -> Office:
    """`daugia deploy` makes the installation. A function never does, so that a new stack takes a restore."""
    store = _store()
    found = store.table.get(Restoring().key)
    if found is None or Restoring.marks(found):
        raise NotNow.because("deploy.not_open")
    office = open_office(store, ses(os.environ["DAUGIA_MAIL_FROM"]), demo=False, clock=system_clock)
    return replace(
        office,
        wake=wake,
        submissions_per_hour=int(os.environ.get("DAUGIA_SUBMISSIONS_PER_HOUR", office.submissions_per_hour)),
        paper_space=int(os.environ.get("DAUGIA_PAPER_SPACE", 0)) * 10**9 or office.paper_space,
    )


def wake(lane: Lane) -> None:
    """Never raises: the job is stored by now, and the next minute's tick finds it anyway."""
    try:
        _queue().send_message(
            QueueUrl=os.environ["DAUGIA_QUEUE"],
            MessageBody=lane,
            MessageGroupId=lane,
            MessageDeduplicationId=secrets.token_hex(16),
        )
    except Exception as error:  # noqa: BLE001
        log("wake_failed", error, lane=lane)


class BehindCloudFront(App):
    def __init__(self) -> None:
        super().__init__(aws_office)
        self._opened = monotonic()

    def __call__(self, event: Any, context: Any) -> dict[str, Any]:
        log_to_stderr()
        headers = {name.lower(): value for name, value in (event.get("headers") or {}).items()}
        about = event["requestContext"]
        # Anybody can call API Gateway itself, with any header. Only CloudFront knows the secret.
        shown, secret = headers.pop(_EDGE_HEADER, ""), os.environ["DAUGIA_EDGE_SECRET"]
        if not (secret and hmac.compare_digest(shown.encode(errors="replace"), secret.encode())):
            log("not_from_the_site", request_id=about["requestId"])
            return _refusal(event, 403, "deploy.use_the_site")
        try:
            if event["pathParameters"]["p0"] not in self.prefixes:  # the site bucket lacked it
                return _reply(404, "text/html", _store().public.get("404.html") or b"")
            self._open()
        except NotNow:  # no failure: `daugia deploy` has not finished
            log("not_open", request_id=about["requestId"])
            return _refusal(event, 503, "deploy.not_open")
        except (Refused, Unavailable) as error:
            log("request_failed", error, request_id=about["requestId"])
            return _refusal(event, 503, "deploy.not_open")
        identity = about["identity"] | {
            "sourceIp": headers.get(_VIEWER_HEADER, about["identity"]["sourceIp"])
        }
        viewers = event | {"headers": headers, "requestContext": about | {"identity": identity}}
        return super().__call__(viewers, context)

    def _reply(self, request: Request, watcher: Watcher | None = None) -> tuple[str, Reply]:
        """A large auction's result is too much for Lambda to give, so it is fetched like a large file."""
        name, reply = super()._reply(request, watcher)
        if request.is_api and reply.status == 200 and len(reply.body) > INLINE_BYTES:
            call = Call(self.office, SYSTEM, self.office.clock())
            try:
                reply = within_limit(call, Download("reply.json", reply.body, reply.media_type))
            except Unavailable as error:
                log("request_failed", error, request_id=request.id, route=name)
                refusal = Refused.because("web.try_again", request_id=request.id)
                reply = self._refusal(request, None, refusal, 503)
        return name, reply

    def _open(self) -> None:
        if "office" not in vars(self) or monotonic() - self._opened > _REOPEN_SECONDS:
            self.office, self._opened = aws_office(), monotonic()


def error_bodies(code: str, request_id: str) -> dict[str, str]:
    """By media type, for when the reader's language is not known. In ASCII, since AWS may name no charset."""
    texts = {language: say(code, language) for language in LANGUAGES}
    errors = json.loads(refusal_reply(Refused.because(code), "vi", request_id).body)
    errors["errors"][0]["message"] = " / ".join(texts.values())
    page = (
        '<!doctype html><html lang="vi"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><title>daugia</title>'
        '<link rel="stylesheet" href="/assets/brand.css"><main class="wrap narrow">'
        + "".join(
            f'<section lang="{language}" class="page">'
            f"<h1>{escape(say('deploy.gateway.title', language))}</h1><p>{escape(text)}</p></section>"
            for language, text in texts.items()
        )
        + "</main></html>"
    )
    return {
        "application/json": json.dumps(errors),
        "text/html": page.encode("ascii", "xmlcharrefreplace").decode(),
    }


def _refusal(event: Any, status: int, code: str) -> dict[str, Any]:
    kind = "application/json" if event["path"].startswith("/api/") else "text/html"
    return _reply(status, kind, error_bodies(code, event["requestContext"]["requestId"])[kind].encode())


def _reply(status: int, media_type: str, body: bytes) -> dict[str, Any]:
    own = {"Content-Type": f"{media_type}; charset=utf-8", "Cache-Control": "no-store"}
    return {
        "statusCode": status,
        "headers": SECURITY_HEADERS | HSTS | own,
        "body": b64encode(body).decode(),
        "isBase64Encoded": True,
    }


@cache
def _store() -> Store:
    from daugia.store.aws import aws_store

    return aws_store(*(os.environ[f"DAUGIA_{name}"] for name in ("TABLE", "FILES_BUCKET", "SITE_BUCKET")))


@cache
def _queue() -> Any:
    import boto3
    from botocore.config import Config

    # Somebody is waiting for a reply, so a slow queue gets one short try.
    return boto3.client(
        "sqs", config=Config(connect_timeout=1, read_timeout=2, retries={"total_max_attempts": 1})
    )
