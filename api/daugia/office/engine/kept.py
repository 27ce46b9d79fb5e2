"""Keeping what took long to work out, for as long as everything that it rests on stays the same."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC
from functools import cache
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter

from daugia.office.engine.core import Call
from daugia.office.engine.transfers import folder_of
from daugia.store import Conflict

T = TypeVar("T")
_WHOLE = "whole"  # written last


@dataclass
class Kept:
    """Named parts, so that a page reads only its own. They are transfers, and so go after a day."""

    call: Call
    folder: str
    fresh: Mapping[str, Any] | None = field(default=None, repr=False)

    def part(self, name: str, kind: type[T]) -> T:
        if self.fresh is not None:
            found: T = self.fresh[name]
            return found
        data = self.call.files.get(self.folder + name)
        if data is None:  # swept since we looked
            self.call.files.delete(self.folder + _WHOLE)
            raise Conflict
        read: T = adapter_of(cast(Any, kind)).validate_json(data)
        return read


def stored(call: Call, basis: object) -> Kept | None:
    folder = _folder(call, basis)
    return Kept(call, folder) if call.files.exists(folder + _WHOLE) else None


def kept(
    call: Call,
    basis: Callable[[], object],
    work_out: Callable[[], Mapping[str, Any]],
    kinds: Callable[[str], Any],
    *,
    is_dear: Callable[[Mapping[str, Any]], bool] = lambda parts: True,
) -> Kept:
    """`basis` reads the versions of whatever the work depends on, and `kinds` gives each part's type."""
    before = basis()
    if found := stored(call, before):
        return found
    folder = _folder(call, before)
    parts = work_out()
    if is_dear(parts) and basis() == before:
        for name, value in parts.items():
            call.files.put(folder + name, adapter_of(kinds(name)).dump_json(value))
        call.files.put(folder + _WHOLE, b"")
    return Kept(call, folder, parts)


def _folder(call: Call, basis: object) -> str:
    """The name starts as a transfer's does, by which it is swept."""
    return folder_of(f"{call.now.astimezone(UTC):%Y%m%d}000000-{call.office.digest('kept', repr(basis))}")


@cache
def adapter_of(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
