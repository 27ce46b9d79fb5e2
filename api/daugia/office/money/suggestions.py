"""Whose money a credit might be, when it has no good reference. A cashier decides; nothing here does."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from daugia.office.casework.standing import Standing
from daugia.office.money.owing import owed
from daugia.records.bank import Clue, Suggestion
from daugia.rules.references import LENGTH, squeeze, windows

MOST = 5
_SHORTEST_NAME = 6
_AMOUNT_ALONE = 3  # an amount that more people owe than this says nothing
_Who = tuple[str, str]  # auction and code
_WEIGHT: dict[Clue, int] = {
    "reference": 9,
    "near_reference": 5,
    "identity_number": 5,
    "code": 4,
    "name": 2,
    "amount": 1,
}


class Directory:
    """Indexes built once, so that a line costs the same however many have registered."""

    def __init__(self, standings: Iterable[Standing]) -> None:
        self._by: dict[Clue, defaultdict[str, list[_Who]]] = {clue: defaultdict(list) for clue in _WEIGHT}
        self._owed: dict[_Who, int] = {}
        # A reference that loses one character keeps its first half or its second.
        self._halves: defaultdict[str, list[tuple[str, _Who]]] = defaultdict(list)
        for each in standings:
            self._add(each)
        self._name_lengths = {len(name) for name in self._by["name"]}

    def suggest(self, text: str, amount: int, referred: Iterable[_Who] = ()) -> tuple[Suggestion, ...]:
        clues: defaultdict[_Who, set[Clue]] = defaultdict(set)
        for who in referred:
            clues[who].add("reference")
        squeezed = squeeze(text)
        for clue, key in self._keys(text, squeezed):
            for who in islice(self._by[clue].get(key, ()), 50):
                clues[who].add(clue)
        for who in self._near(squeezed):
            clues[who].add("near_reference")
        owing = self._by["amount"].get(str(amount), [])
        amount_alone_tells = not clues and len(owing) <= _AMOUNT_ALONE
        candidates = owing if amount_alone_tells else list(clues)
        for who in candidates:
            if self._owed.get(who) == amount:
                clues[who].add("amount")
        for found in clues.values():
            if "reference" in found:
                found.discard("near_reference")
        best = sorted(clues, key=lambda who: (-sum(_WEIGHT[clue] for clue in clues[who]), who))[:MOST]
        return tuple(
            Suggestion(
                auction=who[0], code=who[1], clues=tuple(clue for clue in _WEIGHT if clue in clues[who])
            )
            for who in best
        )

    def _add(self, stands: Standing) -> None:
        registration = stands.registration
        who = (registration.auction, registration.code)
        for half in _halves(registration.reference):
            self._halves[half].append((registration.reference, who))
        if len(registration.code) >= 5:
            self._by["code"][squeeze(registration.code)].append(who)
        if person := registration.person:
            self._by["identity_number"][squeeze(person.identity_number)].append(who)
            if len(name := squeeze(registration.printed_name)) >= _SHORTEST_NAME:
                self._by["name"][name].append(who)
        if amount := owed(stands):
            self._owed[who] = amount
            self._by["amount"][str(amount)].append(who)

    def _near(self, squeezed: str) -> Iterator[_Who]:
        """Two strings that agree once each drops a character differ by one wrong, missing or swapped one."""
        written = {each for window in windows(squeezed, LENGTH) for each in _one_less(window)}
        if len(squeezed) == LENGTH - 1:
            written.add(squeezed)
        for half in {half for each in written for half in _halves(each)} & self._halves.keys():
            yield from (who for full, who in self._halves[half] if not written.isdisjoint(_one_less(full)))

    def _keys(self, text: str, squeezed: str) -> Iterator[tuple[Clue, str]]:
        for word in {*re.findall(r"[0-9]+", text), *re.findall(r"[A-Z0-9]+", text.upper())}:
            yield "code", word
            yield "identity_number", word
        for length in self._name_lengths:
            yield from (("name", window) for window in windows(squeezed, length))


def _one_less(text: str) -> Iterator[str]:
    return (text[:place] + text[place + 1 :] for place in range(len(text)))


def _halves(text: str) -> set[str]:
    return {text[: LENGTH // 2], text[-LENGTH // 2 :]}
