"""Long jobs that staff start and can watch."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime

from daugia.office.engine.core import Call, Done, Download, Listing, Office
from daugia.office.engine.forms import Nothing, Paging
from daugia.problems import NotFound
from daugia.records.jobs import Job, Task, TaskKind, TaskState
from daugia.records.registration import Registration
from daugia.records.staff import Role, Staff
from daugia.store import Change

# A runner yields the task as it advances. It may be stopped after any of them, and started again from any.
Progress = Iterator[Task]
# What runs each kind of job. `background.jobs` adds the office's own, and the web adds one.
HANDLERS: dict[str, Callable[[Call, Job], None]] = {}


@dataclass(frozen=True)
class TaskView:
    id: str
    kind: TaskKind
    by: str
    created: datetime
    state: TaskState
    done: int
    total: int
    counts: dict[str, int]
    files: int  # numbered from 1
    refusal: str
    amount: int | None = None  # a statement's credits, added up
    proofs: list[str] | None = None  # what proved that it was read whole


def new_task(call: Call, kind: TaskKind, auction_id: str = "", total: int = 0, **arguments: str) -> Task:
    return Task(
        auction=auction_id,
        id=call.new_id(),
        kind=kind,
        by=call.actor.name,
        agent=call.actor.agent,
        language=call.actor.language,
        created=call.now,
        total=total,
        arguments=arguments,
    )


def start(call: Call, task: Task, *more: Change) -> Done:
    call.later("tasks", "task", task.auction, task=task.id)
    return call.commit(task.kind, Done(task.auction or None, id=task.id, task=task.id), task.put(), *more)


def advanced(task: Task, *outcomes: str, cursor: str = "") -> Task:
    """One more is done for each outcome. An empty outcome is not counted by name."""
    counts = Counter(task.counts) + Counter(filter(None, outcomes))
    return task.but(done=task.done + len(outcomes), counts=dict(counts), cursor=cursor)


def remaining(call: Call, task: Task) -> Iterator[Registration]:
    everybody = Registration.each(call.table, task.auction, after=task.cursor or None)
    return (each for each in everybody if task.agent in (None, each.agent))


def rights_of(office: Office, username: str) -> str:
    """What was made for somebody may show what only their rights of that moment allowed."""
    staff = Staff.get(office.store.table, username)
    return office.digest("rights", repr(staff and (sorted(staff.roles), staff.auctions, staff.agent)))


def task_view(call: Call, form: Nothing, task_id: str, auction_id: str = "") -> TaskView:
    return _view(_find(call, auction_id, task_id))


def task_list(call: Call, form: Paging, auction_id: str = "") -> Listing[TaskView]:
    found, after = Task.page(call.table, auction_id, after=form.after, reverse=True)
    return Listing([_view(each) for each in found if _visible(call, each)], after)


def task_file(call: Call, form: Nothing, auction_id: str, task_id: str, number: str) -> Download:
    task = _find(call, auction_id, task_id)
    name = {str(place): each for place, each in enumerate(task.outputs, start=1)}.get(number)
    data = call.files.get(name) if name else None
    if name is None or data is None:
        raise NotFound.because("office.no_file")
    if "rights" in task.arguments and task.arguments["rights"] != rights_of(call.office, call.actor.name):
        raise NotFound.because("office.rights_changed")
    return Download(name.rpartition("/")[2], data)


def _find(call: Call, auction_id: str, task_id: str) -> Task:
    task = Task.get(call.table, task_id, auction_id)
    if task is None or not _visible(call, task):
        raise NotFound.because("office.no_task")
    return task


def _visible(call: Call, task: Task) -> bool:
    actor = call.actor
    if Role.BROKER in actor.roles and task.agent != actor.agent:
        return False
    shared = task.kind != "make_file" and (Role.BROKER not in actor.roles or actor.agent is not None)
    return shared or task.by == actor.name


def _view(task: Task) -> TaskView:
    total = task.done if task.state == "done" else max(task.total, task.done)
    return TaskView(
        task.id,
        task.kind,
        task.by,
        task.created,
        task.state,
        task.done,
        total,
        task.counts,
        len(task.outputs),
        task.refusal,
        int(task.arguments["amount"]) if "proofs" in task.arguments else None,
        task.arguments["proofs"].split() if "proofs" in task.arguments else None,
    )
