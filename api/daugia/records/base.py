"""A typed record with a format version, and reading and writing it."""

from collections.abc import Iterator
from functools import cache
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError
from pydantic_core import from_json

from daugia.problems import Refused
from daugia.store import Check, Delete, Item, Key, Put, Table

FORMAT = 1


def require_known_format(found: int) -> None:
    if found > FORMAT:
        raise Refused.because("common.newer_format", found=found, known=FORMAT)


class Part(BaseModel):
    """A value inside a record."""

    model_config = ConfigDict(frozen=True, defer_build=True, hide_input_in_errors=True)

    def but(self, **changes: Any) -> Self:
        """A copy with these fields changed. pydantic's own would take any name and any value."""
        for name, value in changes.items():
            try:
                _checker(type(self), name).validate_python(value, strict=True)
            except (KeyError, ValidationError):  # whose message would quote the value
                raise TypeError(f"{type(self).__name__}.{name} is no field, or cannot hold that") from None
        return self.model_copy(update=changes)


@cache
def _checker(model: type[Part], name: str) -> TypeAdapter[Any]:
    annotation: Any = model.model_fields[name].annotation
    return TypeAdapter(annotation)


class Versioned(Part):
    format: int = FORMAT

    @classmethod
    def parse(cls, text: str | bytes, **extra: Any) -> Self:
        data = from_json(text)
        require_known_format(data["format"])
        return cls.model_validate(data | extra)


class Record(Versioned):
    """Stored in the partition KIND, or KIND#auction, under the value of the field named by SORT."""

    KIND: ClassVar[str]
    SORT: ClassVar[str] = "id"

    version: int = Field(default=0, exclude=True)  # as read; 0 for a record not yet stored

    @classmethod
    def partition(cls, auction: str = "") -> str:
        return f"{cls.KIND}#{auction}" if auction else cls.KIND

    @property
    def key(self) -> Key:
        return Key(self.partition(), getattr(self, self.SORT))

    def put(self) -> Put:
        return Put(self.key, self.version, self.model_dump_json())

    def delete(self) -> Delete:
        return Delete(self.key, self.version)

    def removal(self, table: Table) -> list[Delete]:
        """Deletes whatever is stored under this key now: for a marker that was built here, and not read."""
        item = table.get(self.key)
        return [Delete(self.key, item.version)] if item else []

    def as_written(self) -> Self:
        """As the store holds it once `put` has succeeded."""
        return self.but(version=self.version + 1)

    def unchanged(self) -> Check:
        return Check(self.key, self.version)

    @classmethod
    def get(cls, table: Table, sort: str, auction: str = "") -> Self | None:
        # DynamoDB rejects an empty or very long key, and such a key can come straight from an address.
        item = table.get(Key(cls.partition(auction), sort)) if 0 < len(sort) <= 250 else None
        return cls._from(item) if item else None

    @classmethod
    def page(
        cls,
        table: Table,
        auction: str = "",
        *,
        after: str | None = None,
        limit: int = 50,
        reverse: bool = False,
    ) -> tuple[list[Self], str | None]:
        page = table.page(cls.partition(auction), after=after, limit=limit, reverse=reverse)
        return [cls._from(item) for item in page.items], page.after

    @classmethod
    def each(
        cls,
        table: Table,
        auction: str = "",
        *,
        prefix: str = "",
        after: str | None = None,
        page_size: int = 500,
        reverse: bool = False,
    ) -> Iterator[Self]:
        return map(cls._from, _items(table, cls.partition(auction), prefix, after, page_size, reverse))

    @classmethod
    def items(cls, table: Table) -> Iterator[Item]:
        """Unread, for a caller that must get past a damaged one."""
        return _items(table, cls.partition())

    @classmethod
    def _from(cls, item: Item) -> Self:
        return cls.parse(item.body, version=item.version)


class AuctionRecord(Record):
    """A record that belongs to one auction."""

    auction: str

    @property
    def key(self) -> Key:
        return Key(self.partition(self.auction), getattr(self, self.SORT))


def _items(
    table: Table,
    partition: str,
    prefix: str = "",
    after: str | None = None,
    size: int = 500,
    reverse: bool = False,
) -> Iterator[Item]:
    while True:
        page = table.page(partition, prefix=prefix, after=after, limit=size, reverse=reverse)
        yield from page.items
        if (after := page.after) is None:
            return
