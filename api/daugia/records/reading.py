"""Who is told when a read goes through a whole auction: a request, which cannot wait, or a job."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Watcher = Callable[[int, int], None]  # is told how many have been read, and of about how many, or 0

REPORT_EVERY = 100
T = TypeVar("T")

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_worked_out: ContextVar[dict[str, Any] | None] = ContextVar("worked_out", default=None)


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    """For the length of one request."""
    tokens = _watcher.set(watcher), _worked_out.set({})
    try:
        yield
    finally:
        _watcher.reset(tokens[0])
        _worked_out.reset(tokens[1])


def is_watched() -> bool:
    return _watcher.get() is not None


def report(done: int, total: int) -> None:
    if watcher := _watcher.get():
        watcher(done, total)


def reported(items: Iterable[T]) -> Iterator[T]:
    """For records whose number is not known beforehand."""
    for done, each in enumerate(items, start=1):
        if done % REPORT_EVERY == 0:
            report(done, 0)
        yield each


def worked_out() -> dict[str, Any]:
    """What a request's rehearsal of a step may leave for the step itself."""
    found = _worked_out.get()
    return {} if found is None else found
