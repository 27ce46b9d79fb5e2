"""The day of the auction: what was keyed, ruled and said. Secret until the result is published."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Annotated, Self

from daugia.records.auction import CalledRebid
from daugia.records.base import AuctionRecord, Part, Record, Versioned
from daugia.records.blobs import keep_json, read_blob
from daugia.rules.ballots import BallotRow, Ruling
from daugia.rules.result import IF_ANY
from daugia.rules.tie import Pending, Tie
from daugia.store import Files

MOST_INSIDE = 500  # codes or doubts: DynamoDB holds only 400 KB in a record


class KeyedRows(Versioned):
    """An uploaded ballot list as it was read: a blob."""

    rows: list[BallotRow]
    numbers: list[int]
    serials: list[str | None]


class KeyedBallot(AuctionRecord):
    """One ballot keyed on the page, under `sitting#code`. Each has a record, so typists never collide."""

    KIND = "keyed"

    id: str
    code: str
    serial: str | None
    rows: list[BallotRow]  # none: it was taken out of the keying
    by: tuple[str, ...]  # everybody who has keyed it, the latest last
    at: datetime
    over: str | None  # the SHA-256 of the file that was in force then


class Sitting(Part):
    """The ballots keyed between two results. Abandoning a correction forgets its sitting, and so them."""

    id: str
    results: int  # published before it began


class Keying(Part):
    """One typing of the box: a file, ballots keyed on the page, or both. The page's stand over the file's."""

    name: str = ""
    sha256: str | None = None  # of the uploaded file
    rows: str | None = None  # the blob of its KeyedRows
    by: str
    at: datetime
    sheet: str | None = None
    header_row: int | None = None
    columns: dict[str, str] = {}  # noqa: RUF012 (pydantic copies it)
    passed_over: tuple[int, ...] = ()
    unused: tuple[str, ...] = ()
    sittings: tuple[Sitting, ...] = ()  # a later one stands over an earlier
    typists: tuple[str, ...] = ()  # on the page


class _Codes(Versioned):
    codes: tuple[str, ...]


class _Looks(Versioned):
    by: dict[str, str | None]


class RecordedRuling(Part):
    ruling: Ruling
    by: str
    at: datetime
    blob: Annotated[str | None, IF_ANY] = None  # of the ruling's codes, where they are many

    def stored(self, files: Files) -> Self:
        if len(self.ruling.codes) <= MOST_INSIDE:
            return self
        blob = keep_json(files, _Codes(codes=self.ruling.codes))
        return self.but(ruling=replace(self.ruling, codes=()), blob=blob)

    def whole(self, files: Files) -> Self:
        if self.blob is None:
            return self
        codes = _Codes.parse(read_blob(files, self.blob)).codes
        return self.but(ruling=replace(self.ruling, codes=codes), blob=None)


class Complaint(Part):
    complaint: str
    answer: str


class Round(Part):
    """The work on one box of ballots."""

    keying: Keying | None = None
    second_keying: Keying | None = None
    rulings: tuple[RecordedRuling, ...] = ()
    looked_at: tuple[str, ...] = ()  # the doubts that someone has checked against the paper
    looked_by: dict[str, str] = {}  # noqa: RUF012 (pydantic copies it)
    looked: str | None = None  # a blob in place of those two, where they are many
    prepared_by: tuple[str, ...] = ()  # since the last result; none of them may approve
    present: tuple[str, ...] = ()
    ended: datetime | None = None  # the session, for its minutes
    complaints: tuple[Complaint, ...] = ()

    def ruled(self, files: Files) -> list[Ruling]:
        return [each.whole(files).ruling for each in self.rulings]

    def looks(self, files: Files) -> dict[str, str | None]:
        """Who has looked again at each doubt. Early records do not say who."""
        if self.looked:
            return _Looks.parse(read_blob(files, self.looked)).by
        return {doubt: self.looked_by.get(doubt) for doubt in self.looked_at}

    def with_looks(self, files: Files, looks: dict[str, str | None]) -> Self:
        if len(looks) > MOST_INSIDE:
            return self.but(looked_at=(), looked_by={}, looked=keep_json(files, _Looks(by=looks)))
        named = {doubt: by for doubt, by in looks.items() if by}
        return self.but(looked_at=tuple(sorted(looks)), looked_by=named, looked=None)

    def prepared(self, by: str) -> Self:
        return self.but(prepared_by=tuple(sorted({*self.prepared_by, by})))

    @property
    def keyings(self) -> list[Keying]:
        return list(filter(None, (self.keying, self.second_keying)))

    @property
    def workers(self) -> set[str]:
        typists = (name for each in self.keyings for name in (each.by, *each.typists))
        return {*self.prepared_by, *typists, *(each.by for each in self.rulings)}


class Draw(Part):
    among: Pending  # it stands only while these re-bids are the equal ones
    drawn: str
    by: str
    at: datetime


class RebidRound(Round):
    called: CalledRebid
    price: int  # at which they tied
    draw: Draw | None = None

    def settles(self, tie: Tie | None) -> bool:
        return tie is not None and (tie.price, tie.codes) == (self.price, self.called.codes)


class Opening(Round, Record):
    """The first round, and any re-bid that it led to."""

    KIND = "opening"

    id: str  # the auction's
    approved_by: str | None = None
    rebid: RebidRound | None = None
    back_to_first_round: bool = False  # a correction has reopened it, though a re-bid was called

    @property
    def open_rebid(self) -> RebidRound | None:
        return None if self.back_to_first_round else self.rebid

    @property
    def round(self) -> Round:
        """The one that is keyed, ruled on and previewed now."""
        return self.open_rebid or self

    def with_round(self, changed: Round) -> "Opening":
        if isinstance(changed, RebidRound):
            return self.but(rebid=changed)
        assert isinstance(changed, Opening)
        return changed

    def each_round(self, change: Callable[[Round], Round]) -> "Opening":
        after = self.with_round(change(self))
        return after.with_round(change(after.rebid)) if after.rebid else after
