"""What staff do in a very large auction, with the time of the slowest request and of the longest job."""

import json
from datetime import timedelta
from itertools import islice, repeat
from secrets import token_hex
from shutil import rmtree
from time import process_time
from urllib.parse import urlencode

import lxml.html

from daugia.cli import main
from daugia.office.background import jobs
from daugia.office.casework.standing import standings
from daugia.office.engine.core import SYSTEM, Call
from daugia.office.reports.big_files import MAKERS
from daugia.records.jobs import Job
from daugia.rules.references import memo
from daugia.rules.text import fold
from daugia.store.folder import local_store
from daugia.web.routes import parameters_of
from tests.support.agents import AGENTS, Firm
from tests.support.conduct import Conductor, statement_of
from tests.support.world import file

_ROLES = ("desk", "cashier", "operator", "approver", "administrator", "auditor")
_PAYERS = 20_000  # the lines of one statement
_REASON = {"reason": "Theo đề nghị của bên bán"}


class Step:
    def __init__(self, folder, data, terms, moment, listed):
        self.world, self.folder, self.data = Conductor(local_store(data), terms), folder, data
        self.slowest, self.longest, self.listed = 0, 0, listed
        self.world.at(moment, minutes=1)
        self.token = self.world.token(token_hex(4), roles=_ROLES)

    def work(self, lane="tasks", pieces=None):
        for _ in islice(repeat(None), pieces):
            started = process_time()
            if not jobs.run_next(self.world.office, lane):
                return
            self.longest = max(self.longest, process_time() - started)
            assert not any(each.attempts for each in Job.each(self.world.store.table, lane)), "a job failed"

    def _timed(self, send, pieces=None):
        started = process_time()
        answer = send()
        self.slowest = max(self.slowest, process_time() - started)
        self.work(pieces=pieces)
        return answer

    def answer(self, name, given=None, pieces=None, **where):
        answer = self._timed(lambda: self.world.ask(name, given, token=self.token, **where), pieces)
        if answer.status == 202 and (address := answer.header("Location")):
            headers = {"Authorization": f"Bearer {self.token}"}
            answer = self._timed(lambda: self.world.send("GET", address, headers=headers), pieces)
        return answer

    def ask(self, name, given=None, **where):
        answer = self.answer(name, given, **where)
        assert answer.status < 400, answer.text
        if name in MAKERS and answer.status == 202:
            made = self.ask("task", task_id=answer.json["task"]).json
            assert made["files"] == 1, made
        return answer

    def page(self, method, path, body=b""):
        headers = {
            "Cookie": f"daugia_session={self.token}",
            "Content-Type": "application/x-www-form-urlencoded",
        }
        answer = self._timed(lambda: self.world.send(method, path, body, headers))
        assert answer.status < 400, answer.text
        return self.page("GET", answer.header("Location")) if answer.status == 303 else answer

    def send_form(self, name, values=None, query="", **where):
        """On its page, and then on the page that reviews it."""
        path = self.world.app.router.routes[name].page.format(auction_id=self.world.terms.id, **where) + query
        page = lxml.html.fromstring(self.page("GET", path).text)
        for _ in range(2):
            sent = dict(page.forms[-1].form_values()) | (values or {})
            page = lxml.html.fromstring(self.page("POST", path, urlencode(sent).encode()).text)
            if not page.xpath('//*[@id="review"]'):
                return
        raise AssertionError(f"{name} was not taken")

    def first_stint(self, name, given=None):
        """The others are like it, and together take longer than all the rest."""
        answer = self.answer(name, given, pieces=1)
        assert answer.status == 200, answer.text
        assert self.answer("task", pieces=0, task_id=answer.json["task"]).json["done"]

    def command(self, *arguments):
        assert not main(list(map(str, arguments)))

    def take(self, step):
        name, _, file_type = step.partition(".")
        if own := getattr(self, f"do_{name}", None):
            own()
        else:
            self.ask(
                name, {"sort": "name"} if name == "registrations" else None, file_type=file_type or "pdf"
            )

    def do_import_clients(self):
        sheet = file("a.xlsx", (self.folder / "clients.xlsx").read_bytes())
        self.first_stint("import_registrations", {"file": sheet, "all_signed": True})

    def do_postpone(self):
        """And the first of the mail that tells everybody."""
        day = self.world.terms.schedule.auction_at + timedelta(days=14)
        self.send_form("postpone", _REASON | {"auction_day": f"{day:%d/%m/%Y}"})
        self.work("mail", pieces=500)

    def do_cancel(self):
        self.send_form("cancel_auction", _REASON)

    def do_print_ballots(self):
        self.first_stint("print_ballots", {"which": "all"})

    def do_publish_totals(self):
        self.send_form("publish_totals")

    def do_upload_ballots(self):
        self.ask("upload_ballots", {"file": file("a.xlsx", (self.folder / "ballots.xlsx").read_bytes())})

    def do_publish_on_the_page(self):
        fingerprint = self.ask("preview").json["fingerprint"]
        self.send_form("publish_result", query=f"?fingerprint={fingerprint}")
        assert self.ask("overview").json["results"] == 1

    def do_publish_the_site(self):
        self.work("site")

    def do_print_notices(self):
        self.first_stint("print_notices")

    def do_correct(self):
        self.send_form("begin_correction", _REASON)
        self.ask("preview")
        self.send_form("abandon_correction")

    def do_verify(self):
        answer = self.ask("sealed_record", number=1)
        if answer.status == 303:
            answer = self.world.send("GET", answer.header("Location"))
        (self.folder / "record.json").write_bytes(answer.body)
        del answer
        self.command("verify", self.folder / "record.json")

    def do_write_statement(self):
        """What the first few winners pay. One line in ten has no reference."""
        call = Call(self.world.office, SYSTEM, self.world.now)
        owing = (each for each in standings(call, call.auction(self.world.terms.id)) if each.account.to_pay)
        lines = (
            (
                f"{call.now:%d/%m/%Y %H:%M}",
                each.account.to_pay,
                f"{fold(each.registration.name)} {memo(each.registration.reference) * bool(place % 10)}",
            )
            for place, each in enumerate(islice(owing, _PAYERS))
        )
        (self.folder / "statement.json").write_text(json.dumps(statement_of(*lines)))

    def do_import_statement(self):
        statement = json.loads((self.folder / "statement.json").read_text())
        account = self.world.terms.bank_accounts[0].number
        task = self.ask("import_statement", {"account": account, "file": statement}).json["task"]
        assert self.ask("statement_task", task_id=task).json["counts"]["matched"]

    def do_settle(self):
        fingerprint = self.ask("settlement").json["fingerprint"]
        self.ask("settle_auction", {"fingerprint": fingerprint, "statements_checked": True})

    def do_order_refunds(self):
        (self.folder / "batch").write_text(self.ask("order_refunds").json["task"])

    def do_refund_list(self):
        self.ask("refund_list", batch_id=(self.folder / "batch").read_text())

    def do_pay_refunds(self):
        paid = {"paid_on": f"{self.world.now:%d/%m/%Y}"}
        self.ask("pay_refunds", paid, batch_id=(self.folder / "batch").read_text())

    def do_annul(self):
        self.send_form("annul", _REASON)

    def do_back_up(self):
        self.command("backup", self.folder / "backup", "--data", self.data)

    def do_restore(self):
        self.command("restore", self.folder / "backup", "--data", self.folder / "restored")
        rmtree(self.folder / "restored")
        (self.folder / "backup").unlink()

    def do_accept_many(self):
        self.first_stint("accept_many", {"where": "show=all"})

    def do_agents(self):
        self.ask("agents")
        for name in ("agent", "agent_statement"):
            self.ask(name, agent_id=AGENTS[0]["id"])

    def do_own_list(self):
        self.token = Firm(self.world, AGENTS[0]["id"]).token
        assert self.ask("registrations", {"sort": "name"}).json["items"]

    def do_hand_over_box(self):
        where = {"agent_id": AGENTS[0]["id"]}
        self.send_form("close_box", **where)
        box = self.ask("agent", **where).json["box"]
        self.ask("box_list", **where)
        self.send_form(
            "receive_box", {"list_mark": box["listed"][:8], "envelopes": box["envelopes"]}, **where
        )

    def do_other_views(self):
        """So that a new one is measured without being listed."""
        for name, route in self.world.app.router.routes.items():
            needs = set(parameters_of(route.api or "")) - {"auction_id", "file_type"}
            if (
                route.audience == "staff"
                and route.api
                and not (route.changes or needs or name in self.listed)
            ):
                assert self.answer(name, file_type="pdf").status < 500, name

    def do_erase(self):
        self.world.now += timedelta(days=366 * self.world.terms.procedure.keep_personal_data_years + 1)
        task = self.ask("erase", {"erase_for_good": True}).json["task"]
        assert self.ask("task", task_id=task).json["state"] == "done"
