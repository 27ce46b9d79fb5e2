"""What the minutes say. Once a result is published they are read from a file, which nothing changes."""

from collections.abc import Iterator
from contextlib import nullcontext
from datetime import datetime
from gzip import GzipFile, decompress
from hashlib import sha256
from io import BytesIO
from typing import Any, Self

from pydantic_core import to_json

from daugia.documents.people import Participant
from daugia.office.auction_day.draft_result import Count
from daugia.office.auction_day.keying import opening_of
from daugia.office.casework import roll
from daugia.office.casework.participants import participant
from daugia.office.engine.core import Call
from daugia.problems import NotNow
from daugia.records.auction import Auction
from daugia.records.base import Versioned, require_known_format
from daugia.records.opening import Complaint, RebidRound
from daugia.records.people import personal_file
from daugia.rules.ballots import BallotRow, Ruling
from daugia.rules.terms import Terms

_GZIP = b"\x1f\x8b"


class Minutes(Versioned):
    terms: Terms
    participants: list[Participant]
    rows: list[BallotRow]
    rulings: list[Ruling]
    present: tuple[str, ...]
    complaints: tuple[Complaint, ...]
    ended: datetime | None = None
    rebid_at: datetime | None = None
    rebid_rulings: tuple[Ruling, ...] = ()
    rebid_present: tuple[str, ...] = ()

    @classmethod
    def parse(cls, text: str | bytes, **extra: Any) -> Self:
        minutes = cls.model_validate_json(text)  # with no copy as plain data in between
        require_known_format(minutes.format)
        return minutes

    @classmethod
    def of(cls, count: Count, called: RebidRound | None = None) -> Self:
        """`called` is the re-bid that a tied first round is being published with."""
        return cls.with_nobody(count, called).model_copy(update={"participants": list(_participants(count))})

    @classmethod
    def with_nobody(cls, count: Count, called: RebidRound | None) -> Self:
        terms, held = count.auction.terms, count.rebid
        rebid = held or called
        return cls(
            terms=terms,
            participants=[],
            rows=[row for rows in count.ballots.values() for row in rows],
            rulings=count.rulings,
            present=count.opening.present,
            complaints=(*count.opening.complaints, *(held.complaints if held else ())),
            ended=(held or count.opening).ended,
            rebid_at=rebid.called.at if rebid else None,
            rebid_rulings=tuple(held.ruled(count.call.files)) if held else (),
            rebid_present=held.present if held else (),
        )


def _participants(count: Count) -> Iterator[Participant]:
    return (participant(count.auction.terms, each) for each in count.registrations.values())


def keep_minutes(count: Count, called: RebidRound | None = None) -> str:
    """The participants are written one at a time, and a large auction's file is compressed."""
    rest = to_json(Minutes.with_nobody(count, called), exclude={"participants"})
    written = BytesIO()
    with (
        GzipFile(fileobj=written, mode="wb", compresslevel=1, mtime=0)
        if len(count.registrations) > roll.MOST_UNPACKED
        else nullcontext(written) as file
    ):
        file.write(rest[:-1] + b',"participants":[')
        for place, each in enumerate(_participants(count)):
            file.write(b"," * bool(place) + to_json(each))
        file.write(b"]}")
    data = written.getvalue()
    name = personal_file(count.auction.id, "minutes", sha256(data).hexdigest())
    count.call.files.put(name, data)
    return name


def published_minutes(call: Call, auction: Auction) -> Minutes:
    """Erasure deletes the file, and an early result has none. The records then say what is left to say."""
    name = auction.results[-1].minutes
    if name and (data := call.files.get(name)):
        return Minutes.parse(decompress(data) if data.startswith(_GZIP) else data)
    if auction.correcting:
        raise NotNow.because("office.being_corrected")
    return Minutes.of(Count(call, auction, opening_of(call, auction.id)))
