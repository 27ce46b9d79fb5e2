"""The count: the result as things stand, from the registrations, the envelope log and the keying."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from daugia.lazy import cached_property
from daugia.office.casework.cases import all_gates, by_code
from daugia.office.engine.core import Call
from daugia.office.engine.eligibility import investor_of
from daugia.office.money.agent_books import agencies
from daugia.office.money.bank_lines import waiting_marks
from daugia.records.auction import Auction
from daugia.records.blobs import read_blob
from daugia.records.opening import KeyedBallot, KeyedRows, Keying, Opening, RebidRound, Round
from daugia.records.registration import Registration
from daugia.records.results import read_result
from daugia.rules.ballots import BallotRow, Ruling
from daugia.rules.clearing import clear, second_round
from daugia.rules.faults import Fault
from daugia.rules.registration import Investor
from daugia.rules.result import Result
from daugia.rules.seal import seal
from daugia.rules.tie import Pending, Rebidding

ON_THE_PAGE = 0  # in place of a row's number


@dataclass(frozen=True)
class Keyed:
    """One investor's rows in a keying."""

    rows: list[BallotRow]
    numbers: list[int]  # in the file; none if it was keyed on the page
    void: list[int]  # the rows from a ballot that was replaced, which do not count
    overrules: "Keyed | None" = None  # what a file says that was uploaded after it was keyed on the page


def from_file(call: Call, keying: Keying, registrations: Mapping[str, Registration]) -> dict[str, Keyed]:
    """The rows of these investors."""
    if keying.rows is None:
        return {}
    stored = KeyedRows.parse(read_blob(call.files, keying.rows))
    keyed: defaultdict[str, Keyed] = defaultdict(lambda: Keyed([], [], []))
    for row, number, serial in zip(stored.rows, stored.numbers, stored.serials, strict=True):
        if row.code not in registrations:
            continue
        if is_void(registrations[row.code], serial):
            keyed[row.code].void.append(number)
        else:
            keyed[row.code].rows.append(row)
            keyed[row.code].numbers.append(number)
    return dict(keyed)


def is_void(registration: Registration, serial: str | None) -> bool:
    return any(each.voided and each.serial == serial for each in registration.ballots)


def _without_what_was_said(session: Round) -> Round:
    return session.but(
        looked_at=(), looked_by={}, looked=None, prepared_by=(), present=(), ended=None, complaints=()
    )


@dataclass(frozen=True)
class Count:
    call: Call
    auction: Auction
    opening: Opening

    @property
    def round(self) -> Round:
        return self.opening.round

    @property
    def is_rebid(self) -> bool:
        return self.opening.open_rebid is not None

    @cached_property
    def registrations(self) -> Mapping[str, Registration]:
        return by_code(self.call, self.auction.id)

    @cached_property
    def investors(self) -> list[Investor]:
        if self.is_rebid:  # the first round stands as it was sealed, whatever the ledger has learnt since
            published = read_result(self.call.files, self.auction.results[-1].blob)
            return [each.investor for each in published.outcomes.values()]
        accepted = (each for each in self.registrations.values() if each.status == "accepted")
        return [investor_of(self.auction.terms, each) for each in accepted]

    @cached_property
    def keyed(self) -> dict[str, Keyed]:
        """In the round that is open."""
        return self.read(self.round.keying)

    @cached_property
    def keyed_again(self) -> dict[str, Keyed] | None:
        """None where there is no second keying, or only one that was begun by mistake and emptied."""
        keying = self.round.second_keying
        keyed = self.read(keying)
        return keyed if keying and (keying.rows or keyed) else None

    @cached_property
    def awaiting_second(self) -> list[str]:
        """The ballots that a second keying on the page has yet to reach."""
        keying, again = self.round.second_keying, self.keyed_again
        if keying is None or again is None or not keying.sittings:
            return []
        return [code for code, each in self.keyed.items() if each.rows and code not in again]

    @cached_property
    def ballots(self) -> dict[str, list[BallotRow]]:
        """The log's time governs. An envelope that is logged and not keyed stands as an empty row."""
        ballots, listed = {}, self.read(self.opening.keying) if self.is_rebid else self.keyed
        for investor in self.investors:
            keyed, ballot = listed.get(investor.code), self.registrations[investor.code].ballot
            rows = keyed.rows if keyed else []
            if ballot and (envelope := ballot.envelope):
                rows = rows or [BallotRow(investor.code, None, None)]
                rows = [replace(row, received=envelope.received, by_post=envelope.by_post) for row in rows]
            ballots[investor.code] = rows
        return ballots

    @cached_property
    def rulings(self) -> list[Ruling]:
        return self.opening.ruled(self.call.files)

    def looks(self) -> dict[str, str | None]:
        return self.round.looks(self.call.files)

    @cached_property
    def shapers(self) -> set[str]:
        """Who had a hand in this count, though the first round's record does not name them."""
        names = {name for each in self.registrations.values() for name in each.shaped_by}
        if rebid := self.rebid:
            names |= rebid.workers | ({rebid.draw.by} if rebid.draw else set())
        return names

    def basis(self) -> object:
        """Changes whenever anything does that this count rests on. Every registration writes its gate."""
        call, auction, schedule = self.call, self.auction, self.auction.terms.schedule
        marks = waiting_marks(call, auction, schedule.announced, schedule.registration_closes.date())
        stored = [auction, *all_gates(call, auction.id), *agencies(call, auction).values(), *marks]
        opening = self.opening.each_round(_without_what_was_said).model_dump_json()
        return auction.id, call.today, opening, [(each.key, each.version) for each in stored]

    @cached_property
    def first_round(self) -> Result:
        return clear(self.auction.terms, self.investors, self._rows, self.rulings)

    @cached_property
    def rebid(self) -> RebidRound | None:
        """The one that decides this count. A corrected first round is published before an open one is."""
        rebid = self.opening.rebid
        if rebid is None or (self.auction.awaited_rebid and not self.is_rebid):
            return None
        return rebid if rebid.settles(self.first_round.tie) else None

    @cached_property
    def before_the_draw(self) -> Rebidding | None:
        if self.rebid is None:
            return None
        rows = [row for each in self.read(self.rebid.keying).values() for row in each.rows]
        return Rebidding(rows, self.rebid.ruled(self.call.files))

    @cached_property
    def equal_rebids(self) -> Pending | None:
        """Those who must draw lots, or who have."""
        cast = self.before_the_draw
        return second_round(self.auction.terms, self.first_round, cast).pending if cast else None

    @cached_property
    def rebidding(self) -> Rebidding | None:
        cast, draw = self.before_the_draw, self.rebid.draw if self.rebid else None
        return replace(cast, drawn=draw.drawn) if cast and draw and draw.among == self.equal_rebids else cast

    @cached_property
    def result(self) -> Result:
        first = self.first_round
        return second_round(self.auction.terms, first, self.rebidding) if self.rebidding else first

    @cached_property
    def faults(self) -> dict[str, tuple[Fault, ...]]:
        """By investor, those that a ruling in the open round can reach."""
        if not self.is_rebid:
            return {code: each.faults for code, each in self.first_round.outcomes.items()}
        tied = ((code, each.faults, each.tied) for code, each in self.result.outcomes.items())
        return {code: (*faults, *part.faults) for code, faults, part in tied if part}

    @cached_property
    def record(self) -> bytes:
        first, rebids = self.opening.keying, self.rebid.keying if self.rebid else None
        return seal(
            self.auction.terms,
            self._rows,
            self.rulings,
            self.result,
            upload_sha256=first.sha256 if first else None,
            number=len(self.auction.results) + 1,
            rebidding=self.rebidding,
            rebids_sha256=rebids.sha256 if rebids else None,
        )

    def read(self, keying: Keying | None) -> dict[str, Keyed]:
        if keying is None:
            return {}
        keyed = from_file(self.call, keying, self.registrations)
        on_the_page = {
            each.code: each
            for sitting in keying.sittings
            for each in KeyedBallot.each(self.call.table, self.auction.id, prefix=f"{sitting.id}#")
        }
        for code, each in on_the_page.items():
            filed = keyed.pop(code, None)
            overrules = filed if each.over != keying.sha256 else None
            if is_void(self.registrations[code], each.serial) and each.rows:
                keyed[code] = filed or Keyed([], [], [ON_THE_PAGE])
            elif each.rows or overrules:
                keyed[code] = Keyed(each.rows, [], [], overrules)
        return keyed

    @property
    def _rows(self) -> list[BallotRow]:
        return [row for rows in self.ballots.values() for row in rows]
