"""An auction of ten times the scale, from ballots to erasure. Each step has a process of its own."""

import json
import sys
from datetime import timedelta
from itertools import islice, repeat
from pathlib import Path
from resource import RUSAGE_SELF, getrusage
from secrets import token_hex
from subprocess import check_output
from time import process_time
from urllib.parse import urlencode

import lxml.html

from daugia.office.background import jobs
from daugia.office.casework.standing import standings
from daugia.office.engine.core import SYSTEM, Call
from daugia.office.reports.big_files import MAKERS
from daugia.records.jobs import Job
from daugia.rules.references import memo
from daugia.rules.text import fold
from daugia.store.folder import local_store
from daugia.web.routes import parameters_of
from tests.benchmarks.invented import as_office, ballot_sheet, terms_for
from tests.benchmarks.measure import against
from tests.support.conduct import Conductor, statement_of
from tests.support.world import file

# By the moment of the schedule that they follow. `NAME.docx` is NAME as a Word file.
STAGES = {
    "ballots_close": "receipt_list opening_statement keying_sheet",
    "auction_at": """upload_ballots preview draft_minutes publish_on_the_page publish_the_site minutes
        minutes.docx result registrations print_notices write_statement""",
    "payment_closes": """import_statement settle books order_refunds refund_list pay_refunds
        export_registrations ledger buyers closing_report transfer_letter export_audit other_views erase""",
}
STEPS = {step: moment for moment, steps in STAGES.items() for step in steps.split()}
_ROLES = ("desk", "cashier", "operator", "approver", "administrator", "auditor")
_PAYERS = 20_000  # the lines of one statement


def run(folder, scale):
    check_output([sys.executable, "-m", __name__, folder, str(scale * 10), "invent"])
    yield from measured(folder, scale * 10, STEPS)


def measured(folder, count, steps):
    """Processor time: of the slowest request, of the longest job, and of the whole step."""
    figures = []
    for step in steps:
        figures.append(json.loads(check_output([sys.executable, "-m", __name__, folder, str(count), step])))
        request, job, cpu, peak = figures[-1]
        yield f"{step}: request {request:.1f} s, job {job:.0f} s, all {cpu:.0f} s; {peak} MB"
    for name, most, column in (("request, s", 29, 0), ("job, s", 900, 1), ("step, MB", 1000, 3)):
        yield f"largest {name}: {against(max(each[column] for each in figures), most=most)}"


class _Step:
    def __init__(self, folder, count, name):
        self.world, self.folder = Conductor(local_store(folder / "data"), terms_for(count)), folder
        self.slowest = self.longest = 0
        self.world.at(STEPS[name], minutes=1)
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
        if name in MAKERS:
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

    def take(self, step):
        name, _, file_type = step.partition(".")
        if own := getattr(self, f"do_{name}", None):
            own()
        else:
            self.ask(
                name, {"sort": "name"} if name == "registrations" else None, file_type=file_type or "pdf"
            )

    def do_upload_ballots(self):
        self.ask("upload_ballots", {"file": file("a.xlsx", (self.folder / "ballots.xlsx").read_bytes())})

    def do_publish_on_the_page(self):
        fingerprint = self.ask("preview").json["fingerprint"]
        path = f"/console/auctions/{self.world.terms.id}/publish?fingerprint={fingerprint}"
        form = lxml.html.fromstring(self.page("GET", path).text).forms[-1]
        self.page("POST", path, urlencode(form.form_values()).encode())
        assert self.ask("overview").json["results"] == 1

    def do_publish_the_site(self):
        self.work("site")

    def do_print_notices(self):
        """Only its first stint: the others are like it, and together take longer than all the rest."""
        assert self.answer("print_notices", pieces=1).status == 200
        table = self.world.store.table
        for job in list(Job.each(table, "tasks")):
            table.write([job.delete()])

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

    def do_other_views(self):
        """So that a new one is measured without being listed."""
        for name, route in self.world.app.router.routes.items():
            needs = set(parameters_of(route.api or "")) - {"auction_id", "file_type"}
            if route.audience == "staff" and route.api and not (route.changes or needs or name in STEPS):
                assert self.answer(name, file_type="pdf").status < 500, name

    def do_erase(self):
        self.world.now += timedelta(days=366 * self.world.terms.procedure.keep_personal_data_years + 1)
        task = self.ask("erase", {"erase_for_good": True}).json["task"]
        assert self.ask("task", task_id=task).json["state"] == "done"


if __name__ == "__main__":
    where, how_many, what = Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
    if what == "invent":
        (where / "ballots.xlsx").write_bytes(ballot_sheet(as_office(where / "data", how_many).people))
    else:
        taking = _Step(where, how_many, what)
        taking.take(what)
        peak = getrusage(RUSAGE_SELF).ru_maxrss // 1000
        print(json.dumps([taking.slowest, taking.longest, process_time(), peak]))
