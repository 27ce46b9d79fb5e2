"""An auction of ten times the scale, from registration to erasure. Each step has a process of its own."""

import json
import sys
from pathlib import Path
from resource import RUSAGE_SELF, getrusage
from shutil import copytree, rmtree
from subprocess import check_output
from time import process_time

from tests.benchmarks.invented import as_office, ballot_sheet, client_sheet, terms_for
from tests.benchmarks.large_steps import Step
from tests.benchmarks.measure import against
from tests.support.agents import AGENTS

# By the moment of the schedule that they follow. `NAME.docx` is NAME as a Word file. A step in brackets is
# taken on a copy, and `agents/` marks one of a second auction, where two agents have half the clients each.
STAGES = {
    "registration_opens": """(import_clients) (postpone) (cancel) (print_ballots) (agents/accept_many)
        agents/own_list""",
    "ballots_close": "publish_totals receipt_list opening_statement keying_sheet agents/hand_over_box",
    "auction_at": """upload_ballots preview draft_minutes publish_on_the_page publish_the_site minutes
        minutes.docx result registrations (print_notices) (correct) verify write_statement agents/agents""",
    "payment_closes": """import_statement settle (annul) books order_refunds refund_list pay_refunds
        export_registrations ledger buyers closing_report transfer_letter export_audit other_views
        back_up restore erase""",
}
STEPS = {step: moment for moment, steps in STAGES.items() for step in steps.split()}


def run(folder, scale):
    check_output([sys.executable, "-m", __name__, folder, str(scale * 10), "invent"])
    yield from measured(folder, scale * 10, STEPS)


def measured(folder, count, steps):
    """Processor time: of the slowest request, of the longest job, and of the whole step."""
    figures = []
    for step in steps:
        printed = check_output([sys.executable, "-m", __name__, folder, str(count), step])
        figures.append(json.loads(printed.splitlines()[-1]))
        request, job, cpu, peak = figures[-1]
        yield f"{step}: request {request:.1f} s, job {job:.0f} s, all {cpu:.0f} s; {peak} MB"
    for name, most, column in (("request, s", 29, 0), ("job, s", 900, 1), ("step, MB", 1000, 3)):
        yield f"largest {name}: {against(max(each[column] for each in figures), most=most)}"


def _invent(folder, count):
    people = as_office(folder / "data", count).people
    (folder / "ballots.xlsx").write_bytes(ballot_sheet(people))
    (folder / "clients.xlsx").write_bytes(client_sheet(people))
    as_office(folder / "agents", count, terms=terms_for(count, agents=AGENTS[:2]), waiting=count // 2)


def _take(folder, count, step):
    auction, _, name = step.strip("()").rpartition("/")
    data, copy = folder / (auction or "data"), folder / "copy"
    if step.startswith("("):
        data = copytree(data, copy)
    terms = terms_for(count, agents=AGENTS[:2] if auction else None)
    taking = Step(folder, data, terms, STEPS[step], STEPS)
    try:
        taking.take(name)
    finally:
        rmtree(copy, ignore_errors=True)
    peak = getrusage(RUSAGE_SELF).ru_maxrss // 1000
    print(json.dumps([taking.slowest, taking.longest, process_time(), peak]))


if __name__ == "__main__":
    where, how_many, what = Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3]
    if what == "invent":
        _invent(where, how_many)
    else:
        _take(where, how_many, what)
