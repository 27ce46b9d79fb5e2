"""Telling columns by what they hold, where their headings are unknown."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, time
from itertools import pairwise, permutations

from daugia.intake.bank.cells import amount_in, date_in, is_date, read_or_none
from daugia.intake.bank.headings import MONEY, is_unnamed, resembles_transaction
from daugia.intake.bank.stated import opening_balances
from daugia.intake.bank.vocabulary import direction_of
from daugia.intake.cell_text import is_empty, text_of
from daugia.intake.dates import time_cell
from daugia.intake.headers import Header
from daugia.lazy import cached_property

_SAMPLE = 200  # rows
_MOST_NUMERIC = 10  # columns
Columns = dict[str, list[int]]


def completed(header: Header) -> tuple[Header, list[str]]:
    """The header with whatever the contents add, and the meanings that were added."""
    sample = _Sample(header)
    if not sample.rows:
        return header, []
    for find in (sample.find_strays, sample.find_date, sample.find_money, sample.find_memo):
        find()
    added = [name for name, columns in sample.columns.items() if columns[0] not in _named(header, name)]
    return replace(header, columns=sample.columns), added


def _named(header: Header, meaning: str) -> list[int]:
    """The columns whose headings already said as much."""
    alike = {"date": "time", "amount": "direction", "direction": "kind"}.get(meaning, "")
    return [*header.columns.get(meaning, ()), *header.columns.get(alike, ())]


class _Sample:
    def __init__(self, header: Header) -> None:
        self.header, self.columns = header, dict(header.columns)
        self.width = len(header.headings)
        below = header.sheet.rows[header.last + 1 : header.last + 1 + _SAMPLE]
        self.rows = [[*row, *[""] * (self.width + 1)] for row in below if resembles_transaction(row)]

    def filled(self, column: int) -> list[object]:
        return [row[column] for row in self.rows if not is_empty(row[column])]

    def free(self) -> list[int]:
        taken = {column for columns in self.columns.values() for column in columns}
        return [column for column in range(self.width) if column not in taken and self.filled(column)]

    def find_strays(self) -> None:
        """Under a heading that is merged across columns, the values may stand in a later one."""
        for meaning in ("date", *MONEY, "balance", "memo"):
            column = self.columns.get(meaning, [self.width])[0]
            while column + 1 < self.width and not self.filled(column) and is_unnamed(self.header, column + 1):
                column += 1
                if self.filled(column):
                    self.columns[meaning] = [column]

    def find_date(self) -> None:
        if "date" not in self.columns:
            options = [*self.columns.get("time", ()), *self.free()]
            if dated := [each for each in options if self._mostly(each, is_date)]:
                self.columns["date"] = dated
                self.columns["time"] = [each for each in self.columns.get("time", ()) if each not in dated]
        if not self.columns.get("time"):
            self.columns.pop("time", None)
            if clocks := [each for each in self.free() if self._mostly(each, _is_clock)]:
                self.columns["time"] = clocks[:1]

    def find_memo(self) -> None:
        def letters(column: int) -> int:
            return sum(len(re.findall(r"[^\W\d]", each)) for each in set(map(text_of, self.filled(column))))

        worded = [each for each in self.free() if letters(each) and not self._mostly(each, is_date)]
        if "memo" not in self.columns and worded:
            self.columns["memo"] = [max(worded, key=letters)]

    def find_money(self) -> None:
        columns = self.columns
        if "direction" in columns and self._amounts(columns["direction"][0]):  # headed Nợ/Có, and signed
            columns.setdefault("amount", columns.pop("direction"))
        if "credit" in columns and ("debit" in columns or "balance" not in columns):
            return
        numeric = [each for each in self.free() if self._amounts(each)][:_MOST_NUMERIC]
        signs = self._find_direction()
        if "amount" in columns and "balance" in columns:
            return
        openings = opening_balances(self.header)
        amounts = {each: self._amounts(each) for each in (*numeric, *self._money_columns())}
        scored = [(self._links(each, amounts, signs, openings), each) for each in self._options(numeric)]
        most = max((score for score, _ in scored), default=(0, 0))
        best = [option for score, option in scored if score == most]
        if len(best) == 1 and most[0] >= max(1, len(self.rows) // 2):
            columns |= {meaning: [column] for meaning, column in best[0].items()}
        elif "credit" not in columns and "amount" not in columns:
            self._find_money_without_balances(numeric, amounts)

    def _find_direction(self) -> list[int]:
        """An amount with no sign may have it in another column, under any heading."""
        columns = self.columns
        signed = any(each < 0 for column in columns.get("amount", ()) for each in self._amounts(column))
        if "direction" not in columns and "credit" not in columns and not signed:
            for column in [*columns.get("kind", ()), *self.free()]:
                found = [direction_of(each) for each in self.filled(column)]
                typed = column in columns.get("kind", ())
                if (typed and any(found)) or (1 in found and (-1 in found or all(found))):
                    columns["direction"] = [column]
                    break
        if "direction" not in columns:
            return [1] * len(self.rows)
        return [direction_of(row[columns["direction"][0]]) or 0 for row in self.rows]

    def _money_columns(self) -> list[int]:
        return [self.columns[name][0] for name in (*MONEY, "balance") if name in self.columns]

    def _options(self, numeric: list[int]) -> Iterator[dict[str, int]]:
        """Every way to complete the money columns."""
        known = {name: at[0] for name, at in self.columns.items() if name in (*MONEY[:3], "balance")}
        for shape in (("balance", "amount"), ("balance", "credit", "debit")):
            if set(known) <= set(shape):
                open_ = [name for name in shape if name not in known]
                for chosen in permutations(numeric, len(open_)):
                    yield known | dict(zip(open_, chosen, strict=True))

    def _links(
        self, option: dict[str, int], amounts: dict[int, list[int]], signs: list[int], openings: set[int]
    ) -> tuple[int, int]:
        """How many rows follow on from another's balance, and how many of those are no earlier than it."""
        balance, credit, debit, amount = (
            amounts.get(option.get(name, -1)) or [0] * len(self.rows)
            for name in ("balance", "credit", "debit", "amount")
        )
        reached = dict.fromkeys(openings, "")
        for moment, after in sorted(zip(self.moments, balance, strict=True)):
            reached.setdefault(after, moment)
        in_time = []
        for place, moment in enumerate(self.moments):
            move = credit[place] - abs(debit[place]) + amount[place] * signs[place]
            before = balance[place] - move
            if move and before in reached:
                in_time.append(reached[before] <= moment)
        return len(in_time), sum(in_time)

    def _find_money_without_balances(self, numeric: list[int], amounts: dict[int, list[int]]) -> None:
        if "debit" in self.columns:
            debits = amounts[self.columns["debit"][0]] or [0] * len(self.rows)
            options = [
                c for c in numeric if all(bool(a) != bool(d) for a, d in zip(amounts[c], debits, strict=True))
            ]
            meaning = "credit"
        else:
            full = [c for c in numeric if all(amounts[c])]
            directed = "direction" in self.columns
            options = [c for c in full if directed or min(amounts[c]) < 0 < max(amounts[c])]
            meaning = "amount"
        if len(options) == 1:
            self.columns[meaning] = options

    def _amounts(self, column: int) -> list[int]:
        """Empty unless the column holds money, and not codes or the rows' own numbers."""
        cells = [row[column] for row in self.rows]
        if any(isinstance(cell, date) or re.match(r"0\d", text_of(cell)) for cell in cells):
            return []
        read = [0 if is_empty(cell) else read_or_none(amount_in, cell) for cell in cells]
        amounts = [each or 0 for each in read]
        counts_up = len(amounts) > 1 and all(abs(b - a) == 1 for a, b in pairwise(amounts))
        return [] if read.count(None) > len(read) // 4 or counts_up or not any(amounts) else amounts

    def _mostly(self, column: int, test: Callable[[object], bool]) -> bool:
        return sum(test(row[column]) for row in self.rows) * 2 > len(self.rows)

    @cached_property
    def moments(self) -> list[str]:
        column = self.columns.get("date", [self.width])[0]
        dated = (read_or_none(date_in, row[column]) for row in self.rows)
        return [each[0].isoformat() if each else "" for each in dated]


def _is_clock(cell: object) -> bool:
    if isinstance(cell, str):
        return ":" in cell and read_or_none(time_cell, cell) is not None
    return isinstance(cell, time)
