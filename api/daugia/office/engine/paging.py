"""Paging both ways, through stored records or through a list that is already in memory."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

from daugia.office.engine.forms import Hidden, Paging

PAGE = 50
MOST_READ = 20_000  # by one request for a filter's matches; the next page goes on from there
MOST_COUNTED = 500  # of a queue, which has no shared counter; pages then show "500+"
T = TypeVar("T")


class Browsing(Paging):
    before: Hidden | None = None


@dataclass(frozen=True)
class Leaf(Generic[T]):
    items: list[T]
    after: str | None  # pass it back for the next page
    before: str | None = None  # pass it back for the previous page


def walk(
    form: Browsing,
    read: Callable[[str | None, bool], Iterable[T]],
    key: Callable[[T], str],
    wanted: Callable[[T], bool] = lambda each: True,
    size: int = PAGE,
) -> Leaf[T]:
    """`read(cursor, backwards)` yields what lies beyond the cursor, nearest first."""
    backwards, cursor = form.before is not None, form.before or form.after
    found: list[T] = []
    further = None
    for count, each in enumerate(islice(read(cursor, backwards), MOST_READ), start=1):
        if wanted(each):
            if len(found) == size:
                further = key(found[-1])
                break
            found.append(each)
        if count == MOST_READ:
            further = key(each)
    nearer = cursor and (key(found[0]) if found else cursor)
    return Leaf(found[::-1], nearer, further) if backwards else Leaf(found, further, nearer)


def in_memory(items: Sequence[T], key: Callable[[T], str]) -> Callable[[str | None, bool], Iterator[T]]:
    """A `read` for `walk`. A cursor that is no longer in the list counts as none."""

    def read(cursor: str | None, backwards: bool) -> Iterator[T]:
        ordered = items[::-1] if backwards else items
        start = next((place for place, each in enumerate(ordered, start=1) if key(each) == cursor), 0)
        return iter(ordered[start:])

    return read
