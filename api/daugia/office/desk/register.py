"""Registering, online or at the desk."""

import secrets
from datetime import datetime
from typing import cast

from daugia.office.casework.agencies import agency_of, agent_for, is_plain_broker, require_box_open
from daugia.office.casework.cases import index_changes
from daugia.office.casework.investor_forms import DeskRegistration, OnlineRegistration, Papers, Particulars
from daugia.office.casework.links import new_link, tell
from daugia.office.casework.uploaded_papers import consents_given, keep_papers
from daugia.office.engine import lifecycle
from daugia.office.engine.core import Call, Done
from daugia.office.engine.throttle import submission
from daugia.problems import NotNow, Refused
from daugia.records.auction import Auction
from daugia.records.indexes import Reference
from daugia.records.people import PaperKind
from daugia.records.registration import Channel, Registration
from daugia.records.staff import Role
from daugia.records.vetting import Application
from daugia.rules.money import deposit
from daugia.rules.references import reference, squeeze
from daugia.store import Change


def register(call: Call, form: OnlineRegistration, auction_id: str) -> Done:
    auction = open_to_all(call, auction_id)
    return _register_online(call, auction, form)


def register_vetted(call: Call, form: OnlineRegistration, auction_id: str, code: str) -> Done:
    """`code` is the application's."""
    require_online(call.auction(auction_id))
    auction = call.auction_for("register_vetted", auction_id)
    application = vetted_application(call, auction, form.identity_number)
    if application is None or application.code != code:
        raise Refused.because("office.not_vetted", field="identity_number")
    return _register_online(call, auction, form)


def register_at_desk(call: Call, form: DeskRegistration, auction_id: str) -> Done:
    auction = call.auction_for("register_at_desk", auction_id)
    received = received_in_time(call, auction, form.received)
    channel: Channel = "agent" if Role.BROKER in call.actor.roles else "desk"
    return enter(call, auction, new_registration(call, auction, form, channel, received))


def open_to_all(call: Call, auction_id: str) -> Auction:
    auction = call.form_read_by or call.auction(auction_id)
    require_online(auction)
    lifecycle.require("register", auction, call.now)
    if auction.terms.vetting:
        raise NotNow.because("office.vetted_only")
    return auction


def require_online(auction: Auction) -> None:
    """A cancelled auction is refused as that, so that nobody travels to a desk for it."""
    if not auction.terms.procedure.online_registration and not auction.cancelled:
        desks = "; ".join(
            f"{desk.name}, {desk.address}" for desk in auction.terms.agents or auction.terms.all_desks
        )
        raise NotNow.because("office.desk_only", desks=desks)


def received_in_time(call: Call, auction: Auction, received: datetime | None) -> datetime:
    """The moment that counts: now, or when the desk signed for the paper. Registration was open then."""
    field = "received" if received else None
    if received and is_plain_broker(call):
        raise Refused.because("office.broker_cannot_backdate", field=field)
    if received and received > call.now:
        raise Refused.because("office.in_the_future", field=field)
    try:
        lifecycle.require("register", auction, received or call.now)
    except NotNow as refusal:
        raise refusal.at(field=field) from None
    return received or call.now


def vetted_application(call: Call, auction: Auction, identity_number: str) -> Application | None:
    """The accepted application of this investor, where the terms ask for one."""
    if auction.terms.vetting is None:
        return None
    for each in Application.each(call.table, auction.id):
        if (
            each.stage == "accepted"
            and each.person
            and squeeze(each.person.identity_number) == squeeze(identity_number)
        ):
            return each
    raise Refused.because("office.not_vetted", field="identity_number")


def new_registration(
    call: Call, auction: Auction, form: OnlineRegistration | Particulars, channel: Channel, received: datetime
) -> Registration:
    code = form.code if isinstance(form, Particulars) else None
    if code and call.actor.agent:  # or it could ask which codes are taken
        raise Refused.because("agents.codes_are_drawn", field="code")
    if code and Registration.get(call.table, code, auction.id):
        raise Refused.because("office.code_taken", field="code", code=code)
    return Registration(
        auction=auction.id,
        code=code or new_code(),
        reference=reference(secrets.randbits(64)),
        organisation=form.organisation,
        foreign=form.foreign,
        shares=form.shares,
        registered=received,
        notice=len(auction.notices),
        agent=agent_for(call, form.agent),
        channel=channel,
        entered_by=call.actor.name,
        link_handlers=(call.actor.name,) if call.actor.is_staff else (),
        language=call.actor.language,
        person=form.person(),
        refund_account=form.account(),
        consents=consents_given(call, auction.terms, agent_for(call, form.agent)),
        original_received=received if channel == "desk" or call.actor.agent else None,
    )


def new_code() -> str:
    """Random, so that no counter is shared. The check digit makes a slip in keying it an unknown code."""
    from stdnum import luhn

    digits = str(10**6 + secrets.randbelow(9 * 10**6))
    return digits + str(luhn.calc_check_digit(digits))


def enter(call: Call, auction: Auction, registration: Registration, *more: Change) -> Done:
    """A clash of the random code or reference fails the write, and the step runs again."""
    assert registration.person is not None
    token, code = call.new_secret(), registration.code
    if call.actor.agent:
        require_box_open(call, auction, agency_of(call, auction.id, call.actor.agent))
    changes = [
        registration.put(),
        new_link(token, registration).put(),
        Reference(id=registration.reference, auction=auction.id, code=code).put(),
        *index_changes(call, None, registration),
        *more,
    ]
    if not auction.has_registrations:
        changes.append(auction.but(has_registrations=True, keeps_lists=True).put())
    if application := vetted_application(call, auction, registration.person.identity_number):
        changes.append(application.but(registration=code).put())
    tell(call, registration, "registered")
    owed = deposit(auction.terms, registration.shares)
    done = Done(auction.id, code, deposit=owed, reference=registration.reference, secret=token)
    return call.commit("register", done, *changes, shares=registration.shares, channel=registration.channel)


def _register_online(call: Call, auction: Auction, form: OnlineRegistration) -> Done:
    counted = submission(call)
    uploads = [
        (field, cast(PaperKind, field.removeprefix("papers_")), upload)
        for field in Papers.model_fields
        for upload in getattr(form, field)
    ]
    registration = new_registration(call, auction, form, "online", call.now)
    return enter(call, auction, registration.but(papers=keep_papers(call, registration, uploads)), *counted)
