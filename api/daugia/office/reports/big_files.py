"""Files with a line for each investor. In a large auction they take longer than a request may, so a job makes
them, and whoever asked collects them within a day."""

import json
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import get_type_hints

from daugia.language import explain
from daugia.office.casework.agencies import agency_of, find_agent
from daugia.office.casework.cases import all_gates, total_tally
from daugia.office.desk.boxes import require_closed
from daugia.office.engine.core import Call, Done, Download
from daugia.office.engine.forms import Form, Nothing
from daugia.office.engine.tasks import Progress, advanced, new_task, rights_of, start, task_file, task_view
from daugia.office.engine.transfers import folder_of, new_transfer
from daugia.office.reports import agent_papers, auction_documents, spreadsheets
from daugia.problems import NotFound, Refused
from daugia.records.indexes import Unreviewed
from daugia.records.jobs import Task
from daugia.records.staff import Role

MOST_AT_ONCE = 2000  # registrations
MAKERS: dict[str, Callable[..., Download]] = {
    "export_registrations": spreadsheets.registrations,
    "keying_sheet": spreadsheets.keying,
    "ledger": spreadsheets.ledger,
    "buyers": spreadsheets.buyers,
    "receipt_list": auction_documents.receipt_list,
    "draft_minutes": auction_documents.draft_minutes,
    "minutes": auction_documents.minutes,
    "closing_report": auction_documents.closing_report,
    "transfer_letter": auction_documents.transfer_letter,
    "box_list": agent_papers.box_list,
}


def is_big(call: Call, name: str, parameters: Mapping[str, str]) -> bool:
    if name not in MAKERS:
        return False
    auction_id = parameters["auction_id"]
    if name == "box_list":  # as long as this agent's box, and refused at once to any other agent
        auction, agent_id = call.auction(auction_id), parameters["agent_id"]
        find_agent(call, auction.terms, agent_id)
        return require_closed(auction, agency_of(call, auction_id, agent_id)).envelopes > MOST_AT_ONCE
    tally = total_tally(all_gates(call, auction_id))
    waiting = call.table.page(Unreviewed.partition(auction_id), limit=MOST_AT_ONCE + 1).items
    return tally.decided + len(waiting) > MOST_AT_ONCE


def order(call: Call, name: str, form: Form, parameters: Mapping[str, str]) -> Done:
    asked = {"form": form.model_dump(), "parameters": parameters, "roles": sorted(call.actor.roles)}
    arguments = {"name": name, "asked": json.dumps(asked), "rights": rights_of(call.office, call.actor.name)}
    return start(call, new_task(call, "make_file", parameters["auction_id"], 1, **arguments))


def run_making(call: Call, task: Task) -> Progress:
    make, asked = MAKERS[task.arguments["name"]], json.loads(task.arguments["asked"])
    call = replace(call, actor=replace(call.actor, roles=frozenset(map(Role, asked["roles"]))))
    finished = task.but(arguments=task.arguments | {"asked": ""})  # a search may have named somebody
    try:
        file = make(call, get_type_hints(make)["form"].read(asked["form"]), **asked["parameters"])
    except Refused as refusal:
        yield finished.but(refusal=" ".join(explain(each, task.language) for each in refusal.problems))
    else:
        output = folder_of(new_transfer(call)) + file.name
        call.files.put(output, file.data)
        yield advanced(finished, "").but(outputs=(output,))


def made_file(call: Call, form: Nothing, auction_id: str, task_id: str) -> Download:
    if task_view(call, form, task_id, auction_id).kind != "make_file":
        raise NotFound.because("office.no_file")
    return task_file(call, form, auction_id, task_id, "1")
