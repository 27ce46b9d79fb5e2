"""A statement of three lines, and short ways to read it."""

import pytest

from daugia.intake.statements import read_statement
from daugia.problems import Refused
from tests.support.files import as_csv

HEADER = ["Ngày giao dịch", "Ghi nợ", "Ghi có", "Số dư", "Nội dung"]
A = ["01/12/2026 09:15", "", "100.000", "600.000", "A"]
FEE = ["01/12/2026 10:00", "22.000", "", "578.000", "PHI"]
B = ["02/12/2026 08:00", "", "50.000", "628.000", "B"]
BOTH = [(100_000, "A"), (50_000, "B")]
PLAIN = ["Ngày giao dịch", "Ghi có", "Nội dung"]


def read(rows, save=as_csv, **more):
    return read_statement(save(rows), "s", **more)


def credits(rows, save=as_csv):
    return [(each.amount, each.memo) for each in read(rows, save).credits]


def problems(rows, save=as_csv):
    with pytest.raises(Refused) as refusal:
        read(rows, save)
    return [(each.code.partition(".")[2], each.row) for each in refusal.value.problems]


def without_balances(*rows):
    return [[*row[:3], *row[4:]] for row in rows]
