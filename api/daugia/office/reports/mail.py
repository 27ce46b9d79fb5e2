"""Mail to investors and applicants. It carries no price, and no text that a stranger could have typed."""

import secrets
from contextlib import suppress
from email.header import Header
from email.message import EmailMessage
from email.policy import Policy
from email.utils import format_datetime, make_msgid
from itertools import islice
from urllib.parse import urlsplit

from daugia.intake.typed import line
from daugia.language import say
from daugia.language.vocabulary import speaking_of
from daugia.office.auction_day.publication import delivered
from daugia.office.casework.cases import open_case
from daugia.office.casework.links import find_holder, holder_kind, new_link, tell
from daugia.office.desk.vetting import find_application
from daugia.office.engine.core import Call, Done, attempt
from daugia.office.engine.forms import Nothing
from daugia.office.engine.logs import log
from daugia.office.engine.postboxes import AddressRefused, Outbox
from daugia.office.engine.throttle import DAY, is_known, one_more
from daugia.office.reports.mail_text import by, headline, moment, of_the_investor, of_the_notice
from daugia.office.reports.registration_view import RegistrationView, own_view
from daugia.problems import TooOften
from daugia.publishing.addresses import address, auction_path, regulation_address
from daugia.records.auction import Auction
from daugia.records.jobs import Job
from daugia.records.registration import Bounce, Delivery, Registration
from daugia.records.vetting import Application
from daugia.rules.money import deposit
from daugia.store import Conflict, Put

_ALSO_TO_APPLICANTS = ("correction", "postponement", "cancellation", "replacement")
_AT_ONCE = 40
MAILBOX_A_DAY = 20  # mails with one kind of news that strangers can cause
_MAILS_FOR_A_SUBMISSION = 2
_NOTICES = ("result", "corrected_result", "tie")  # whose delivery is recorded
# Each goes to those whose next step is one of these.
_REMINDERS = {
    "reminder_deposit": ("deposit", "papers"),
    "reminder_ballot": ("ballot",),
    "reminder_rebid": ("rebid",),
    "reminder_payment": ("payment",),
}


class _Subject(str):
    """The mail library's own folding drops the spaces between words that it has to encode."""

    name = "Subject"

    def fold(self, *, policy: Policy) -> str:
        header = Header(self, "utf-8", header_name=self.name)
        return f"{self.name}: {header.encode(linesep=policy.linesep)}{policy.linesep}"


def send(call: Call, job: Job) -> None:
    """Links are stored only as hashes, so each mail gets a new one. Earlier ones keep working."""
    news = job.arguments["news"]
    holder = find_holder(call, job.arguments["holder"], job.auction, job.arguments["code"])
    if holder is None or holder.person is None or not holder.person.email:
        return
    auction, view = call.auction(job.auction), None
    if isinstance(holder, Registration):
        view = own_view(call, Nothing(), job.auction, holder.code)
    if news in _REMINDERS and not (view and view.next and view.next.step in _REMINDERS[news]):
        return
    try:
        counted = [] if is_known(holder) else _strangers_mail(call, job, holder.person.email)
    except TooOften:
        log("mail_withheld", auction=job.auction, news=news)
        return
    token = secrets.token_urlsafe(24)
    call.write(new_link(token, holder).put())
    with speaking_of(auction.terms):
        message = _message(call, auction, holder, view, job, token)
    message["To"] = holder.person.email
    refusal = None
    try:
        call.office.send_mail(message)
    except AddressRefused as refused:  # trying again would change nothing
        refusal = refused.reply
        log("mail_refused", auction=job.auction, news=news, reply=refusal)
    with suppress(Conflict):  # after sending, so that a failed try uses up nothing
        call.write(*counted)
    if refusal:
        attempt(call.office, call.actor, lambda call: _note_refusal(call, holder, refusal))
    elif (news in _NOTICES or holder.bounce) and not isinstance(call.office.send_mail, Outbox):
        attempt(call.office, call.actor, lambda call: _note_delivery(call, holder, news))


def tell_all(call: Call, job: Job) -> None:
    """Queues mail to the next few, and itself to go on, in the write that ends this job: nobody gets two."""
    asked = job.arguments
    kind = Application if "applicants" in asked else Registration
    some: list[Registration | Application] = list(
        islice(kind.each(call.table, job.auction, after=asked.get("after")), _AT_ONCE)
    )
    notice = {key: value for key, value in asked.items() if key == "notice"}
    for holder in filter(_is_still_in, some):
        tell(call, holder, asked["news"], **notice)
    if len(some) == _AT_ONCE:
        call.later("mail", "tell_all", job.auction, **asked | {"after": some[-1].code})
    if kind is Registration and "after" not in asked and asked["news"] in _ALSO_TO_APPLICANTS:
        call.later("mail", "tell_all", job.auction, **asked, applicants="yes")


def _is_still_in(holder: Registration | Application) -> bool:
    """An applicant who has registered is told as an investor."""
    if isinstance(holder, Registration):
        return not holder.withdrawn
    return not holder.registration and holder.stage != "refused"


def _strangers_mail(call: Call, job: Job, email: str) -> list[Put]:
    """Counted here and not in the request, so that registrations with one mailbox share no item."""
    caller = job.arguments.get("caller")
    if caller is None and job.arguments["news"] not in _REMINDERS:
        return []
    name, _, domain = email.lower().partition("@")
    mailbox = name.partition("+")[0].replace(".", "")  # many servers take these spellings for one
    counted = [
        one_more(call, "mail-to", mailbox, domain, job.arguments["news"], limit=MAILBOX_A_DAY, period=DAY)
    ]
    if caller and (limit := call.office.submissions_per_hour * _MAILS_FOR_A_SUBMISSION):
        counted.append(one_more(call, "mail-from", caller, limit=limit))
    return counted


def _note_refusal(call: Call, holder: Registration | Application, reply: str) -> None:
    changes = []
    if isinstance(holder, Registration):
        case = open_case(call, holder.auction, holder.code)
        now = case.registration
        if now.email == holder.email and not (now.bounce and now.bounce.by):
            changes = case.changes(now.but(bounce=Bounce(at=call.now, reply=reply)))
    else:
        changes = [_application_with(call, holder, Bounce(at=call.now, reply=reply))]
    call.commit("mail_refused", Done(holder.auction, holder.code), *changes)


def _application_with(call: Call, holder: Application, bounce: Bounce | None) -> Put:
    return find_application(call, holder.auction, holder.code).but(bounce=bounce).put()


def _note_delivery(call: Call, holder: Registration | Application, news: str) -> None:
    if isinstance(holder, Application):
        call.write(_application_with(call, holder, None))
        return
    case = open_case(call, holder.auction, holder.code)
    now = case.registration
    # The server also took the mail that staff saw come back, so its taking another proves nothing.
    if now.email != holder.email or (now.bounce and now.bounce.by):
        return
    after = now.but(bounce=None)
    if news in _NOTICES:
        after = delivered(case.auction, after, Delivery(result=0, how="mail", at=call.now, by_server=True))
    call.write(*case.changes(after))


def _message(
    call: Call,
    auction: Auction,
    holder: Registration | Application,
    view: RegistrationView | None,
    job: Job,
    token: str,
) -> EmailMessage:
    news = job.arguments["news"]
    site, terms, language = call.office.site, auction.terms, holder.language
    company = (language == "en" and terms.company.name_en) or terms.company.name
    values: dict[str, object] = {
        "company": company,
        "code": holder.code,
        "auction_at": moment(terms.schedule.auction_at, language),
        "closes": by(terms.schedule.deadline("registration_closes"), language),
        "supplements_close": terms.supplements_close,
        "page": site.url + address(auction_path(auction.id), language),
    }
    if isinstance(holder, Registration):
        values |= {
            "shares": holder.shares,
            "deposit": deposit(terms, holder.shares),
            "reason": holder.reason,
        }
    else:
        values["reason"] = next((each.text for each in reversed(holder.steps) if each.text), "")
    if news == "tie":
        rebid = next(each.rebid for each in reversed(auction.results) if each.rebid)
        news = "rebid" if holder.code in rebid.codes else "tie"
        values |= {
            "rebid_at": moment(rebid.at, language),
            "venue": terms.procedure.venue or terms.organiser.address,
        }
    extended = news in ("result", "corrected_result") and auction.notices[-1].with_result
    agent = view.agent if view else None
    paragraphs = [
        say("common.demo", language) if site.demo else "",
        say("mail.greeting", language),
        say(f"mail.{news}.body", language, **values),
        say("mail.extended", language, at=moment(terms.schedule.payment_closes, language))
        if extended
        else "",
        *of_the_notice(call, auction, job.arguments, language, agent.id if agent else None),
        *(of_the_investor(call, auction, view, news, language) if view else ()),
        say("mail.private_page", language, link=f"{site.url}/{holder_kind(holder)}/{token}?lang={language}"),
        say("mail.your_agent", language, agent=agent.contact) if agent else "",
        say("mail.regulation", language, link=site.url + regulation_address(auction, language)),
        "\n".join(filter(None, (terms.organiser.name, terms.organiser.phone, terms.organiser.email))),
    ]
    message = EmailMessage()
    subject = say(f"mail.{headline(view, news) if view else news}.subject", language)
    # Some mail programs would decode =?...?= in a name, and it can spell a line break.
    message["Subject"] = _Subject(f"{subject} – {line(company)}".replace("=?", "= ?"))
    message["Date"] = format_datetime(call.now)
    message["Message-ID"] = make_msgid(domain=urlsplit(site.url).hostname or "localhost")
    message["Auto-Submitted"] = "auto-generated"
    message.set_content("\n\n".join(filter(None, paragraphs)))
    return message
