"""Mail that reaches nobody, against aiosmtpd on loopback."""

import socket
import ssl
from dataclasses import replace
from datetime import timedelta
from email import message_from_bytes, policy
from io import BytesIO

import boto3
import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from botocore.stub import Stubber
from pypdf import PdfReader

from daugia.office.background.unsent import take_back_unsent
from daugia.office.engine import postboxes
from daugia.records.jobs import Job
from daugia.records.registration import Delivery, Registration
from tests.office.desk.test_vetting import apply, on
from tests.support.agents import AGENTS, Firm
from tests.support.ties import rebid, rebid_sale, rebid_time, tie
from tests.support.world import token_in
from tests.web.tab import as_staff

SENDER, HOA = "daugia@example.com", "hoa.sender@example.com"
UNKNOWN = f"550 5.1.1 <{HOA}>: Recipient address rejected: User unknown in relay recipient table"


class Relay:
    """Its hooks have the names that aiosmtpd looks for."""

    def __init__(self):
        self.replies, self.received = {}, []

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = address
        return self.replies.get("MAIL", "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.replies.get("RCPT", "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return self.replies.get("DATA", "250 OK")


def listening(**options):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = Controller(Relay(), hostname="127.0.0.1", port=port, server_hostname="relay.test", **options)
    server.start()
    return server


@pytest.fixture(scope="module")
def strict():
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    trustme.CA().issue_cert("relay.test").configure_cert(tls)
    server = listening(
        tls_context=tls,
        require_starttls=True,
        auth_required=True,
        authenticator=lambda *asked: AuthResult(success=asked[-1].password == b"p@ss", handled=False),
    )
    yield server
    server.stop()


@pytest.fixture
def relay(strict, world):
    strict.handler.replies, strict.handler.received = {}, []
    use(world, postboxes.smtp(f"smtp://lan:p%40ss@127.0.0.1:{strict.port}", SENDER))
    return strict.handler


def use(world, postbox):
    world.office = replace(world.office, send_mail=postbox)


def fate(world, made):
    """What the registration shows of a refusal, and whether its mail will be tried again."""
    world.work("mail")
    bounce = world.case(made)["bounce"]
    return bounce and bounce["reply"], bool(list(Job.each(world.store.table, "mail")))


def bounced(world):
    codes = [each["code"] for each in world.do("registrations", {"mail": "bounced"})["items"]]
    assert sum(each["count"] for each in world.do("overview")["todo"] if each["key"] == "bounced") == len(
        codes
    )
    return codes


def published(world):
    bidders = [world.admit(email=HOA), world.admit()]
    for each in bidders:
        world.hand_in(each)
    world.key(*((each["code"], 77_700, 1000) for each in bidders))
    world.publish()
    return bidders


def deliveries(world, bidders):
    return [[sent["how"] for sent in world.case(each)["deliveries"]] for each in bidders]


def test_a_relay_on_loopback_takes_mail_with_starttls_before_login_or_with_neither(world, relay):
    plain = listening()
    try:
        assert fate(world, world.register()) == (None, False)
        use(world, postboxes.smtp(f"smtp://127.0.0.1:{plain.port}", SENDER))
        assert fate(world, world.register()) == (None, False)
    finally:
        plain.stop()

    mail = relay.received + plain.handler.received
    assert [world.do("investor", token=token_in(each))["status"] for each in mail] == ["submitted"] * 2


def test_only_a_lasting_refusal_of_the_recipient_is_given_up(world, relay):
    theirs = [
        ("RCPT", UNKNOWN, "550 5.1.1"),
        ("RCPT", f"550 No such user {HOA}", "550"),
        ("RCPT", "553 5.1.3 Bad recipient address syntax", "553 5.1.3"),
        ("RCPT", "550 5.4.1 Recipient address rejected: Access denied", "550 5.4.1"),
        ("DATA", "552 5.2.2 Mailbox full", "552 5.2.2"),
    ]
    ours = [
        ("RCPT", "450 4.2.0 Greylisted"),
        ("RCPT", f"554 5.7.1 <{HOA}>: Relay access denied"),
        ("RCPT", "550 relay not permitted"),
        ("RCPT", f"550 5.1.0 <{SENDER}>: Sender address rejected: User unknown"),
        ("RCPT", "550 SMTP AUTH is required for message submission on port 587"),
        ("MAIL", "550 5.1.1 No such user"),
        ("DATA", "550 Message refused"),
    ]
    for stage, reply, shown in [*theirs, *((*each, None) for each in ours)]:
        relay.replies = {stage: reply}
        assert fate(world, world.register(email=HOA)) == (shown, shown is None), reply


def test_an_applicants_refused_address_shows_on_the_application_until_mail_arrives(make_world, strict):
    world = make_world("construction-lot")
    on(world, world.terms.vetting.opens)
    use(world, postboxes.smtp(f"smtp://lan:p%40ss@127.0.0.1:{strict.port}", SENDER))
    strict.handler.replies = {"RCPT": UNKNOWN}
    code = apply(world, email=HOA)["code"]
    world.work("mail")
    page = f"/console/auctions/{world.terms.id}/applications/{code}"

    assert "550 5.1.1" in world.send("GET", page, headers=as_staff(world)).text
    assert "Email không đến được" in world.send("GET", page.rpartition("/")[0], headers=as_staff(world)).text

    strict.handler.replies = {}
    world.do("decide", {"decision": "accepted", "reason": "Đủ hồ sơ"}, code=code)
    world.work("mail")
    assert world.do("application", code=code)["bounce"] is None


def test_a_wrong_password_is_retried_and_shown_as_failing(world, strict):
    use(world, postboxes.smtp(f"smtp://lan:wrong@127.0.0.1:{strict.port}", SENDER))
    made = world.register()
    for _ in range(4):
        assert fate(world, made) == (None, True)
        world.now += timedelta(minutes=5)

    assert world.do("home")["failing"] == ["mail"]


def test_ses_is_given_up_only_where_it_blames_the_address(world, monkeypatch):
    # Not the default session: made before moto is imported, it would bypass moto in later tests.
    client = boto3.Session().client("ses", "ap-southeast-1", endpoint_url="http://127.0.0.1:1")
    monkeypatch.setattr(postboxes, "_ses_client", lambda: client)
    use(world, postboxes.ses(SENDER))
    unverified = "Email address is not verified. The following identities failed the check in region X: "
    answers = [
        ("MessageRejected", unverified + HOA, True),
        ("InvalidParameterValue", "Local address contains illegal character", True),
        ("MessageRejected", unverified + SENDER, False),
        ("MessageRejected", f"{unverified}{HOA}, {SENDER}", False),
        ("MessageRejected", "Sending paused for this account.", False),
        ("Throttling", "Daily message quota exceeded.", False),
    ]
    with Stubber(client) as stub:
        for code, words, theirs in answers:
            stub.add_client_error("send_raw_email", code, words)
            assert fate(world, world.register(email=HOA)) == (
                (f"SES {code}", False) if theirs else (None, True)
            )


def test_the_desk_sees_a_refusal_until_the_address_changes_or_works(world, relay, caplog):
    relay.replies = {"RCPT": UNKNOWN}
    with caplog.at_level("INFO", "daugia"):
        mistyped, full = world.register(email=HOA), world.register()
        world.work("mail")
    assert set(bounced(world)) == {mistyped["code"], full["code"]} and HOA not in caplog.text

    world.do("change_contact", {"phone": "0912345678", "email": HOA, "address": "Huế"}, code=mistyped["code"])
    assert mistyped["code"] in bounced(world)
    contact = {"phone": "0912345678", "email": "hoa@example.com", "address": "Huế"}
    world.do("change_contact", contact, code=mistyped["code"])
    assert bounced(world) == [full["code"]]

    relay.replies = {}
    world.do("renew_link", code=full["code"])
    world.work("mail")
    assert bounced(world) == []


def test_a_bounce_takes_back_what_was_mailed_and_later_mail_does_not_count(world):
    first, _ = bidders = published(world)
    world.mailed()
    world.do("record_delivery", {"how": "hand"}, code=first["code"])

    world.do("record_bounce", code=first["code"])
    world.do("renew_link", code=first["code"])
    world.mailed()

    assert deliveries(world, bidders) == [["hand"], ["mail"]] and bounced(world) == [first["code"]]
    world.do("clear_bounce", code=first["code"])
    assert bounced(world) == [] and world.refusal("clear_bounce", code=first["code"]) == ["office.no_bounce"]


def test_an_agent_marks_and_counts_only_its_own_clients(make_world):
    world = make_world(agents=AGENTS)
    firm, direct = Firm(world, "mau-1"), world.register(agent="mau-2")
    own = firm.register(email=HOA)
    world.do("record_bounce", code=direct["code"])

    firm.do("record_bounce", code=own["code"])

    assert world.ask("record_bounce", token=firm.token, code=direct["code"]).status == 404
    assert [each["code"] for each in firm.do("registrations", {"show": "bounced"})["items"]] == [own["code"]]
    assert {"key": "bounced", "count": 1} in firm.do("overview")["todo"] and len(bounced(world)) == 2


def test_a_notice_in_the_outbox_is_printed_as_not_yet_delivered(world, tmp_path):
    use(world, postboxes.outbox(tmp_path / "outbox", SENDER))
    bidders = published(world)
    world.work("mail")

    task = world.do("print_notices", {"which": "undelivered"})["task"]

    pages = PdfReader(BytesIO(world.do("task_file", task_id=task, number=1))).pages
    assert all(any(each["code"] in page.extract_text() for page in pages) for each in bidders)
    saved = message_from_bytes(next((tmp_path / "outbox").iterdir()).read_bytes(), policy=policy.default)
    assert world.ask("investor", token=token_in(saved)).status == 200


@pytest.mark.parametrize("how", ["saved", "bounced"])
def test_a_tied_bidder_whom_mail_did_not_reach_was_not_told(make_world, tmp_path, how):
    world = make_world(**rebid_sale())
    if how == "saved":
        use(world, postboxes.outbox(tmp_path / "outbox", SENDER))
    investors = tie(world)
    world.publish()
    world.work("mail")
    if how == "bounced":
        world.do("record_bounce", code=investors[2]["code"])
    world.now = rebid_time(world) + timedelta(hours=1)

    blockers = {each["kind"]: each["codes"] for each in rebid(world, investors, 11_900_000)["blockers"]}

    assert blockers["unable"] == [each["code"] for each in investors[1 if how == "saved" else 2 : 3]]


@pytest.mark.parametrize(
    ("has_server", "has_files", "left"), [(False, False, []), (True, True, []), (True, False, ["mail"])]
)
def test_what_the_last_release_only_saved_is_taken_back(world, tmp_path, has_server, has_files, left):
    outbox = postboxes.outbox(tmp_path / "outbox", SENDER)
    use(world, outbox if has_files else world.mail.append)
    old, by_staff = bidders = published(world)
    world.work("mail")
    world.do("record_delivery", {"how": "mail"}, code=by_staff["code"])
    stored = Registration.get(world.store.table, old["code"], world.terms.id)
    as_released = Delivery(result=1, how="mail", at=world.now + timedelta(seconds=1))
    world.store.table.write([stored.but(deliveries=(as_released,)).put()])

    use(world, world.mail.append if has_server else outbox)
    take_back_unsent(world.office, outbox.folder)
    use(world, outbox)  # a later start without the server doubts nothing more
    take_back_unsent(world.office, outbox.folder)

    assert deliveries(world, bidders) == [left, ["mail"]]
