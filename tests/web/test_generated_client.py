"""A client that openapi-python-client makes from our description, against our own application."""

import importlib
import json
import secrets
import subprocess
import sys
from dataclasses import replace

import httpx
import pytest
from openapi_schema_validator import OAS31Validator, oas31_format_checker

from daugia.office.reports import big_files
from daugia.records import reading
from daugia.store.folder import local_store
from daugia.web.app import App
from daugia.web.routes import parameters_of
from daugia.web.wsgi import Gateway
from tests.support.conduct import Conductor, ballot_list, online, statement_of
from tests.support.world import ORIGIN, World

PACKAGE = "daugia_client"


@pytest.fixture(scope="module")
def described(tmp_path_factory):
    """The description, once its client can be imported."""
    folder = tmp_path_factory.mktemp("client")
    body = World(local_store(folder / "data")).send("GET", "/api/openapi.json").body
    (folder / "openapi.json").write_bytes(body)
    (folder / "config.yaml").write_text("post_hooks: []")  # they only format the code
    options = ["--path", "openapi.json", "--config", "config.yaml", "--output-path", PACKAGE]
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--meta", "none", *options]
    done = subprocess.run([*command, "--fail-on-warning"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    with pytest.MonkeyPatch.context() as patched:
        patched.syspath_prepend(folder)
        patched.setattr(sys, "dont_write_bytecode", True)
        yield json.loads(body)


def generated(module):
    return importlib.import_module(f"{PACKAGE}.{module}")


def operations(described):
    return {each["operationId"]: each for path in described["paths"].values() for each in path.values()}


def closed(schema):
    """The same, but refusing any key that it does not describe."""
    if isinstance(schema, dict):
        only = {"additionalProperties": False} if "properties" in schema and "type" in schema else {}
        return only | {key: closed(value) for key, value in schema.items()}
    return list(map(closed, schema)) if isinstance(schema, list) else schema


class Program:
    """Calls through the generated client, and holds every JSON answer strictly to the description."""

    def __init__(self, world, described):
        self.world, self.models, self.operations = world, generated("models"), operations(described)
        self.components = closed(described["components"])
        self.staff = world.token("one", roles=("administrator", "desk", "cashier", "operator", "auditor"))
        self.approver = world.token("approver")

    def ask(self, name, token=None, **arguments):
        operation = self.operations[name]
        names = {each["name"] for each in operation.get("parameters", ())}
        if "auction_id" in names:
            arguments["auction_id"] = self.world.terms.id
        if "Idempotency-Key" in names:
            arguments["idempotency_key"] = secrets.token_hex(16)
        client = generated("client").AuthenticatedClient(
            ORIGIN, token=token or self.staff, httpx_args={"transport": httpx.MockTransport(self._send)}
        )
        reply = generated(f"api.{operation['tags'][0]}.{name}").sync_detailed(client=client, **arguments)
        answers = operation["responses"]
        content = (answers.get(str(reply.status_code.value)) or answers["default"])["content"]
        if "application/octet-stream" not in content:
            schema = content["application/json"]["schema"] | {"components": self.components}
            OAS31Validator(schema, format_checker=oas31_format_checker).validate(json.loads(reply.content))
        return reply

    def do(self, name, token=None, **arguments):
        reply = self.ask(name, token, **arguments)
        assert reply.status_code == 200, reply.content
        self.world.work("tasks")
        return reply.parsed

    def read_everything(self, **known):
        """The names of the staff's views that answer now."""
        return {
            route.name
            for route in self.world.app.router.routes.values()
            if route.api and route.kind == "get" and route.audience == "staff"
            if set(wanted := parameters_of(route.api)) <= {"auction_id", *known}
            if self.ask(route.name, **{k: known[k] for k in known if k in wanted}).status_code == 200
        }

    def _send(self, request):
        headers = {k: v for k, v in request.headers.items() if k != "content-length"}
        answer = self.world.send(request.method, request.url.raw_path.decode(), request.read(), headers)
        return httpx.Response(answer.status, headers=answer.headers, content=answer.body)


def test_no_operation_or_schema_is_dropped_and_each_schema_has_its_own_title(described):
    schemas = described["components"]["schemas"]

    assert [each["title"] for each in schemas.values()] == list(schemas)
    assert set(schemas) <= set(generated("models").__all__)
    assert len(operations(described)) == len(described["paths"])
    for name, operation in operations(described).items():
        assert generated(f"api.{operation['tags'][0]}.{name}").sync
    assert '"format": "time"' not in json.dumps(described)  # which promises an offset


def test_it_runs_an_auction_from_draft_to_refund(described, tmp_path):
    world = World(local_store(tmp_path))
    program = Program(world, described)
    do, m, terms = program.do, program.models, world.terms

    do("create", body=m.Draft(m.Terms.from_dict(terms.model_dump(mode="json"))))
    do("announce", body=m.Nothing())
    assert do("overview").terms.schedule.auction_at == terms.schedule.auction_at
    winner, loser = people = [do("register", body=m.OnlineRegistration.from_dict(online())) for _ in "12"]
    credits = [(f"{world.now:%d/%m/%Y %H:%M}", each.deposit, each.reference) for each in people]
    statement = m.GivenFile.from_dict(statement_of(*credits))
    do("import_statement", body=m.StatementUpload(terms.bank_accounts[0].number, statement))
    line = do("lines", show=m.LinesShow.ALL).items[0]
    assert (line.time, line.at) == (f"{world.now:%H:%M:%S}", world.now)
    for each in people:
        do("accept", code=each.code, body=m.Nothing())
        do("issue_ballot", code=each.code, body=m.Nothing())
        do("log_envelope", body=m.EnvelopeReceipt(do("investor", each.token).ballot.serial))
    assert {row.code for row in do("registrations").items} == {winner.code, loser.code}
    assert do("ballot", code=winner.code).payload.read().startswith(b"%PDF")

    world.at("auction_at")
    price = terms.lowest_price
    bids = ballot_list((winner.code, price, 1000), (loser.code, price, 1000))
    do("upload_ballots", body=m.BallotList(m.GivenFile.from_dict(bids["file"])))
    read = program.read_everything(code=winner.code, line_id=line.id, username="one")
    do("publish_result", program.approver, body=m.Approval(do("preview").fingerprint))
    result = do("result").result
    assert result.summary.shares_won == 2000
    due = result.investors[winner.code].due
    assert due == price * 1000 - winner.deposit
    do("record_money", code=winner.code, body=m.MoneyIn(amount=due + 50_000))

    world.at("payment_closes", minutes=1)
    do("settle_auction", program.approver, body=m.Settling(do("settlement").fingerprint))
    settled = do("result").result.settlement
    assert (settled.shares_sold, settled.forfeits) == (1000, loser.deposit)
    assert settled.investors[winner.code].refund == 50_000
    do("order_refunds", body=m.Ordering())
    (batch,) = do("books").refund_lists
    assert do("refund_list", batch_id=batch.id).payload.read().startswith(b"PK")
    do("pay_refunds", batch_id=batch.id, body=m.Paid(world.now.date()))
    books = do("books")
    assert (books.refunded, books.to_refund, books.balanced) == (50_000, 0, True)
    read |= program.read_everything(code=winner.code)
    assert {"preview", "room", "case", "line", "audit", "tasks", "home", "unsold", "staff_list"} <= read
    assert do("health").status == "ok"
    assert isinstance(program.ask("announce", body=m.Nothing()).parsed.errors[0], m.Error)


def test_it_waits_for_the_answers_of_a_large_auction(described, tmp_path, monkeypatch):
    world = Conductor(local_store(tmp_path))
    world.announce()
    investors = [world.admit() for _ in range(3)]
    world.key(*((each["code"], world.terms.lowest_price, 1000) for each in investors))
    program = Program(world, described)
    with monkeypatch.context() as patched:
        patched.setattr(world, "gateway", Gateway(App(lambda: replace(world.office, most_at_once=1))))
        patched.setattr(reading, "REPORT_EVERY", 2)
        waiting = program.ask("preview").parsed
        assert isinstance(waiting, program.models.NotReady)
        assert program.ask("answer", id=waiting.answer).parsed.answer == waiting.answer
        world.work("tasks")
        answer = json.load(program.do("answer", id=waiting.answer).payload)
        assert program.models.Preview.from_dict(answer).summary.valid_ballots == 3

    monkeypatch.setattr(big_files, "MOST_AT_ONCE", 1)
    started = program.ask("keying_sheet").parsed
    assert isinstance(started, program.models.Started)
    world.work("tasks")
    assert program.do("made_file", task_id=started.task).payload.read().startswith(b"PK")
