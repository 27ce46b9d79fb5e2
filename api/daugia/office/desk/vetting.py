"""Vetting those who want to take part in a lot sale."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from daugia.office.casework.investor_forms import Consents, Contact, Identity, OnPaper
from daugia.office.casework.links import new_link, tell
from daugia.office.casework.uploaded_papers import consents_given, keep_papers, read_paper
from daugia.office.desk.amend import identity_now, person_of
from daugia.office.desk.register import new_code, require_online
from daugia.office.engine import lifecycle
from daugia.office.engine.core import Call, Done, Download, Listing, possible
from daugia.office.engine.forms import Email, File, Form, Nothing, Paging, Prose, Upload
from daugia.office.engine.throttle import submission
from daugia.problems import NotFound, NotNow, Refused
from daugia.records.auction import Auction, VettedList
from daugia.records.people import Kind, Paper, PaperKind, Person, Residence
from daugia.records.registration import Bounce, Registration
from daugia.records.vetting import Application, Stage, Step
from daugia.rules.moments import local
from daugia.rules.references import squeeze
from daugia.rules.terms import Vetting


class Dossier(Form):
    dossier: Annotated[list[File], Field(min_length=1, max_length=20)]


class Applying(Consents, Dossier, Contact, Identity):
    email: Email


class DeskApplying(OnPaper, Applying):
    pass


class Decision(Form):
    decision: Literal["accepted", "refused", "more_needed"]
    reason: Prose


@dataclass(frozen=True)
class ApplicationView:
    code: str
    kind: Kind
    residence: Residence
    person: Person | None
    stage: Stage
    steps: tuple[Step, ...]
    papers: tuple[Paper, ...]
    registration: str | None
    can_add_papers: bool
    can_register: bool
    bounce: Bounce | None = None


def open_to_applicants(call: Call, auction_id: str, form: OnPaper | None = None) -> Auction:
    auction = call.auction(auction_id)
    vetting = _vetting("apply", call, auction)
    if form is None:
        require_online(auction)
    moment = form.received if form and form.received else call.now
    if moment > call.now:
        raise Refused.because("office.in_the_future", field="received")
    if not vetting.opens <= local(moment).date() <= vetting.closes:
        raise NotNow.because("office.applications_closed", opens=vetting.opens, closes=vetting.closes)
    return auction


def apply(call: Call, form: Applying, auction_id: str) -> Done:
    on_paper = form if isinstance(form, OnPaper) else None
    auction = open_to_applicants(call, auction_id, on_paper)
    counted, token = submission(call), call.new_secret()
    application = Application(
        auction=auction_id,
        code=new_code(),
        organisation=form.organisation,
        foreign=form.foreign,
        language=call.actor.language,
        person=form.person(),
        consents=consents_given(call, auction.terms),
        steps=(Step(stage="submitted", at=(on_paper and on_paper.received) or call.now),),
    )
    application = _with_dossier(call, application, form)
    tell(call, application, "applied")
    done = Done(auction_id, application.code, secret=token)
    return call.commit("apply", done, application.put(), new_link(token, application).put(), *counted)


def supplement(call: Call, form: Dossier, auction_id: str, code: str) -> Done:
    application = find_application(call, auction_id, code)
    _check_supplement(call, call.auction(auction_id), application)
    after = _with_dossier(call, application, form)
    if application.stage == "more_needed":
        after = after.but(steps=(*after.steps, Step(stage="submitted", at=call.now)))
    return call.commit("supplement", Done(auction_id, code), after.put())


def decide(call: Call, form: Decision, auction_id: str, code: str) -> Done:
    auction, application = call.auction(auction_id), find_application(call, auction_id, code)
    _vetting("decide", call, auction)
    registration = Registration.get(call.table, application.registration or "", auction_id)
    if registration and not registration.withdrawn:
        raise NotNow.because("office.has_registered", code=registration.code)
    if len(application.steps) >= 30:
        raise NotNow.because("office.already_decided")
    if form.decision == "more_needed" and call.today > auction.terms.supplements_close:
        raise NotNow.because("office.supplements_closed", closes=auction.terms.supplements_close)
    if form.decision == "accepted":
        _check_identity_is_free(call, application)
    after = application.but(
        steps=(*application.steps, Step(stage=form.decision, at=call.now, text=form.reason))
    )
    tell(call, after, f"vetting_{form.decision}")
    # Rewriting the auction keeps two decisions, or a decision and the list, from crossing.
    return call.commit("decide", Done(auction_id, code), after.put(), auction.put(), decision=form.decision)


def publish_vetted(call: Call, form: Nothing, auction_id: str) -> Done:
    auction = call.auction(auction_id)
    vetting = _vetting("publish_vetted", call, auction)
    if call.today <= vetting.closes:
        raise NotNow.because("office.applications_still_open", closes=vetting.closes)
    applications = sorted(Application.each(call.table, auction_id), key=lambda each: each.steps[0].at)
    if waiting := [each.code for each in applications if each.stage in ("submitted", "more_needed")]:
        raise NotNow.because("office.applications_undecided", codes=waiting[:10])
    names = tuple(each.printed_name for each in applications if each.stage == "accepted")
    call.later("site", "publish", auction_id)
    after = auction.but(vetted=VettedList(published=call.now, names=names))
    return call.commit("publish_vetted", Done(auction_id), after.put(), investors=len(names))


def application_view(call: Call, form: Nothing, auction_id: str, code: str) -> ApplicationView:
    return _view(call, call.auction(auction_id), find_application(call, auction_id, code))


def dossier_shown(call: Call, auction_id: str, code: str) -> dict[str, Any]:
    """Beside the council's decision."""
    view = application_view(call, Nothing(), auction_id, code)
    return {"shown": view}


def applications(call: Call, form: Paging, auction_id: str) -> Listing[ApplicationView]:
    auction = call.auction(auction_id)
    found, after = Application.page(call.table, auction_id, after=form.after)
    return Listing([_view(call, auction, each) for each in found], after)


def application_paper(call: Call, form: Nothing, auction_id: str, code: str, paper: str) -> Download:
    return read_paper(call, find_application(call, auction_id, code), paper)


def applicant_details(call: Call, auction_id: str, code: str) -> dict[str, Any]:
    """To fill in the registration form."""
    application = find_application(call, auction_id, code)
    _check_registering(call, call.auction(auction_id), application)
    return identity_now(application)


def find_application(call: Call, auction_id: str, code: str) -> Application:
    found = Application.get(call.table, code, auction_id)
    if found is None:
        raise NotFound.because("office.no_application")
    return found


def _view(call: Call, auction: Auction, application: Application) -> ApplicationView:
    return ApplicationView(
        code=application.code,
        kind=application.kind,
        residence=application.residence,
        person=application.person,
        stage=application.stage,
        steps=application.steps,
        papers=application.papers,
        registration=application.registration,
        can_add_papers=possible(_check_supplement, call, auction, application),
        can_register=possible(_check_registering, call, auction, application),
        bounce=application.bounce,
    )


def _vetting(step: str, call: Call, auction: Auction) -> Vetting:
    lifecycle.require(step, auction, call.now)
    if auction.terms.vetting is None:
        raise NotNow.because("office.no_vetting")
    return auction.terms.vetting


def _check_supplement(call: Call, auction: Auction, application: Application) -> None:
    _vetting("supplement", call, auction)
    closes = auction.terms.supplements_close
    if application.stage in ("accepted", "refused"):
        raise NotNow.because("office.already_decided")
    if call.today > closes:
        raise NotNow.because("office.supplements_closed", closes=closes)


def _check_registering(call: Call, auction: Auction, application: Application) -> None:
    require_online(auction)
    lifecycle.require("register_vetted", auction, call.now)
    if application.stage != "accepted":
        raise NotNow.because("office.not_vetted")


def _check_identity_is_free(call: Call, application: Application) -> None:
    number = squeeze(person_of(application).identity_number)
    accepted = (
        each for each in Application.each(call.table, application.auction) if each.stage == "accepted"
    )
    for other in accepted:
        if other.code != application.code and squeeze(person_of(other).identity_number) == number:
            raise NotNow.because("office.identity_taken", code=other.code)


def _with_dossier(call: Call, application: Application, form: Dossier) -> Application:
    uploads: list[tuple[str, PaperKind, Upload]] = [("dossier", "dossier", upload) for upload in form.dossier]
    return application.but(papers=keep_papers(call, application, uploads))
