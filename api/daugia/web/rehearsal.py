"""Running a step so that nothing is kept, to learn what it would refuse and what it would do."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from daugia.office.engine.core import Office
from daugia.store import Change, Delete, Files, Item, Key, Page, Put, Store, Table


def rehearsing(office: Office) -> Office:
    """Its reads see its writes, except that a list gains no new item."""
    real = office.store
    store = Store(_Table(real.table), _Files(real.files), _Files(real.public))
    return replace(
        office, store=store, is_rehearsal=True, wake=lambda lane: None, send_mail=lambda message: None
    )


class _Table:
    def __init__(self, real: Table) -> None:
        self._real = real
        self._written: dict[Key, Item | None] = {}

    def get(self, key: Key) -> Item | None:
        return self._written[key] if key in self._written else self._real.get(key)

    def write(self, changes: Sequence[Change]) -> None:
        for change in changes:
            if isinstance(change, Put):
                self._written[change.key] = Item(change.key, change.expected + 1, change.body)
            elif isinstance(change, Delete):
                self._written[change.key] = None

    def page(
        self,
        partition: str,
        *,
        prefix: str = "",
        after: str | None = None,
        limit: int = 500,
        reverse: bool = False,
    ) -> Page:
        real = self._real.page(partition, prefix=prefix, after=after, limit=limit, reverse=reverse)
        items = (self._written.get(each.key, each) for each in real.items)
        return Page(list(filter(None, items)), real.after)

    def scan(self) -> Iterator[Item]:
        return self._real.scan()

    def scan_is_snapshot(self) -> bool:
        return self._real.scan_is_snapshot()


class _Files:
    def __init__(self, real: Files) -> None:
        self._real = real
        self._written: dict[str, bytes | None] = {}

    def put(self, name: str, data: bytes) -> None:
        self._written[name] = zlib.compress(data, 1)  # a large settlement is tens of megabytes

    def delete(self, name: str) -> None:
        self._written[name] = None

    def get(self, name: str) -> bytes | None:
        if name not in self._written:
            return self._real.get(name)
        data = self._written[name]
        return None if data is None else zlib.decompress(data)

    def exists(self, name: str) -> bool:
        return self.size(name) is not None

    def size(self, name: str) -> int | None:
        if name not in self._written:
            return self._real.size(name)
        data = self.get(name)
        return None if data is None else len(data)

    def can_spare(self, size: int) -> bool:
        return self._real.can_spare(size)

    def names(self, prefix: str = "") -> Iterator[str]:
        return self._real.names(prefix)
