"""Who is asking, and whether they may. Every request, for a page or the API, comes in through `admit`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any, TypeVar

from daugia.lazy import cached_property
from daugia.office.accounts import access
from daugia.office.casework import links
from daugia.office.engine import lifecycle
from daugia.office.engine.core import Actor, Call, Done, Office, attempt, perform
from daugia.office.engine.core import Request as Named
from daugia.office.engine.forms import Form, Upload
from daugia.office.money.statements import bank_accounts
from daugia.problems import Forbidden, NotSignedIn, Refused
from daugia.records.auction import Auction
from daugia.rules.terms import Terms
from daugia.store import Change
from daugia.web import versions
from daugia.web.agent_rights import may_as_agent
from daugia.web.http import Reply, Request
from daugia.web.limits import limits_of
from daugia.web.routes import Route, Router
from daugia.web.transfers import Uploads, within_limit

SESSION_COOKIE = "daugia_session"
T = TypeVar("T")


@dataclass
class _CheckedCall(Call):
    """Checks after the step's own reads, so that whatever changes later fails the step's write."""

    check: Callable[[], None] = field(kw_only=True)

    def commit(self, action: str, done: Done, *changes: Change, **details: int | str) -> Done:
        self.check()
        return super().commit(action, done, *changes, **details)


@dataclass
class Visit:
    office: Office
    router: Router
    request: Request
    route: Route
    actor: Actor
    in_path: dict[str, str]
    parameters: dict[str, str]  # for the step: a link has become its auction and code
    version: str = ""  # of the values that the sender started from, if they said

    def read(self, step: Callable[[Call], T]) -> T:
        return attempt(self.office, self.actor, step)

    @cached_property
    def auction(self) -> Auction | None:
        auction_id = self.parameters.get("auction_id")
        return self.read(lambda call: call.auction(auction_id)) if auction_id else None

    def terms(self) -> Terms | None:
        """For its vocabulary. An auction that is not there, or not public, has none."""
        try:
            return self.auction.terms if self.auction else None
        except Refused:
            return None

    @cached_property
    def _uploads(self) -> Uploads:
        return Uploads(self.office.store.files, limits_of(self.route.form).files)

    def form(self, given: Mapping[str, Any]) -> Form:
        terms = self.auction.terms if self.auction else None
        missed = [] if self.request.is_api else self.route.form.missed_on_a_page(given)
        try:
            form = self.route.form.read(self._uploads.fill_in(given), terms)
        except Refused as refusal:
            if not missed:
                raise
            raise Refused([*missed, *refusal.problems]) from None
        if missed:
            raise Refused(missed)
        return form

    def _asked(self) -> Form:
        fields = self.route.form.model_fields
        return self.form({name: value for name, value in self.request.query.items() if name in fields})

    def view(self) -> Any:
        form = self._asked()
        return self.read(lambda call: self.route.run(call, form, **self.parameters))

    def download(self) -> Reply | Done:
        """The file, or the task that is making it."""
        from daugia.office.reports import big_files  # a tenth of a function's start, and few requests need it

        name, parameters = self.route.name, self.parameters
        if self.read(lambda call: big_files.is_big(call, name, parameters)):
            return self.read(lambda call: big_files.order(call, name, self._asked(), parameters))
        file = self.view()
        framed = self.request.query.get("framed") == "yes"
        return self.read(lambda call: within_limit(call, file, framed=framed))

    def require_version(self, call: Call) -> None:
        if self.version:
            versions.require_unchanged(call, self.route, self.parameters, self.version)

    def change(
        self,
        form: Form,
        key: str | None,
        *,
        key_is_reused: bool = False,
        last_check: Callable[[Call], None] | None = None,
    ) -> Done:
        """A page's key stays the same when its form is corrected and sent again; the API's must not."""
        named = None
        if key and self.route.run is not access.sign_in:  # its answer must never be given twice
            asked = repr((self.route.name, self.parameters, [(name, _plain(value)) for name, value in form]))
            fingerprint = sha256(asked.encode()).hexdigest()
            named = Named(key + fingerprint if key_is_reused else key, fingerprint)

        just_read = iter([self.auction])

        def step(call: Call) -> Done:
            def check() -> None:
                self.require_version(call)
                if last_check:
                    last_check(call)

            self.require_version(call)  # first too, since stale values may be why the step would refuse
            checked = _CheckedCall(call.office, call.actor, call.now, call.request, check=check)
            checked.form_read_by = next(just_read, None)
            done: Done = self.route.run(checked, form, **self.parameters)
            return done

        return perform(self.office, self.actor, step, named)

    def offers(self, name: str) -> bool:
        """Whether a page shows the way to a route: this person may use it, and the auction's state allows."""
        if self.actor.is_staff and not self.may(name):
            return False
        if name not in lifecycle.STEPS or self.auction is None:
            return True
        return lifecycle.allows(name, self.auction, self.office.clock())

    def may(self, name: str, auction_id: str | None = None) -> bool:
        return _allowed(
            self.actor, self.router.routes[name], auction_id or self.parameters.get("auction_id", "")
        )


def admit(office: Office, router: Router, request: Request, route: Route, in_path: dict[str, str]) -> Visit:
    actor, parameters, bearer = _stranger(request), dict(in_path), _bearer(request)
    call = Call(office, actor, office.clock())
    if route.audience == "staff":
        # The API takes no cookie, so another site cannot make a browser call it.
        token = bearer if request.is_api else request.cookies.get(SESSION_COOKIE, "")
        actor = (
            access.recognise_session(call, *request.signed_in)
            if request.signed_in
            else access.recognise(call, token)
        )
        if actor.must and not route.unfinished_account:
            raise Forbidden.because(f"web.must_set.{actor.must}")
        if actor.agent and "auction_id" in in_path:
            actor = _in_auction(call, actor, in_path["auction_id"])
        elif actor.agent:
            actor = replace(actor, holds_money=bool(bank_accounts(replace(call, actor=actor))))
        if not _allowed(actor, route, in_path.get("auction_id", "")):
            raise Forbidden.because("web.forbidden")
    elif route.audience != "anyone":
        if request.is_api and not bearer:
            raise NotSignedIn.because("web.needs_link")
        holder = links.follow(call, route.audience, parameters.pop("link", bearer))
        actor = replace(actor, name=f"@{route.audience}")
        parameters |= {"auction_id": holder.auction, "code": holder.code}
    return Visit(office, router, request, route, actor, in_path, parameters)


def _in_auction(call: Call, actor: Actor, auction_id: str) -> Actor:
    """Where the terms do not name their firm, they are a broker like any other."""
    auction = Auction.get(call.table, auction_id)
    agent = auction.terms.agent(actor.agent) if auction and auction.notices else None
    return replace(actor, agent=agent.id if agent else None, holds_money=bool(agent and agent.account))


def token_holder(office: Office, request: Request) -> Actor:
    return access.recognise(Call(office, _stranger(request), office.clock()), _bearer(request))


def uploader(office: Office, request: Request) -> Actor:
    """Anybody may upload. Staff who show their token do not share the room that strangers have."""
    try:
        return token_holder(office, request)
    except NotSignedIn:
        return _stranger(request)


def _stranger(request: Request) -> Actor:
    return Actor("@public", request.language, address=request.address)


def _bearer(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def _allowed(actor: Actor, route: Route, auction_id: str) -> bool:
    about_one = "{auction_id}" in (route.page or route.api or "")
    return (bool(actor.roles & route.roles) or may_as_agent(actor, route.name)) and (
        route.any_auction or actor.covers(auction_id if about_one else "")
    )


def _plain(value: object) -> object:
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return (value.name, sha256(value.data).hexdigest()) if isinstance(value, Upload) else value
