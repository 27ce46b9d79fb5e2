"""Statements that are long, or whose columns must be told from their contents."""

import random
from datetime import datetime, timedelta

import pytest

from daugia.intake.statements import read_statement
from daugia.problems import Refused
from daugia.rules.moments import VIETNAM
from tests.intake.bank_rows import FEE, HEADER, A, B, problems, read, without_balances
from tests.support import banks
from tests.support.banks import Transfer, posted, sums
from tests.support.files import as_csv, as_html


def invented(chance, count):
    start = datetime(2026, 12, 1, 8, tzinfo=VIETNAM)
    amounts = [1_042_000, 1_042_000, 521_000, 499_000_000, -22_000, -1_042_000]
    return [
        Transfer(
            start + timedelta(hours=5 * n), chance.choice(amounts) if n else 2_084_000, f"NDT {n} dat coc"
        )
        for n in range(count)
    ]


def expected(transfers):
    return sorted((each.at.date(), each.amount, each.memo) for each in transfers if each.amount > 0)


def found(statement):
    return sorted((each.date, each.amount, each.memo) for each in statement.credits)


@pytest.mark.parametrize("layout", [banks.techcombank, banks.vietcombank, banks.mb])
def test_a_long_statement_is_read_and_proved(layout):
    transfers = invented(random.Random(1), 2000)

    statement = read_statement(layout("0000000001", transfers), "s")

    assert found(statement) == expected(transfers) and "opening_and_closing" in statement.proofs


@pytest.mark.parametrize("seed", range(60))
def test_any_columns_in_any_order_are_inferred_and_a_lost_or_changed_row_is_refused(seed):
    chance = random.Random(seed)
    transfers = invented(chance, chance.randint(8, 40))
    group = chance.choice([str, "{:,}".format, "{:,}.00 VND".format, lambda n: f"{n:,}".replace(",", ".")])
    shape = chance.choice(
        [
            lambda came, out: [came and group(came), out and group(out)],
            lambda came, out: [group(came) if came else "--", group(-out) if out else "--"],
            lambda came, out: [group(came - out)],
            lambda came, out: [group(came + out), "C" if came else "D"],
        ]
    )
    rows = [
        [
            n + 1,
            f"{t.at:%d/%m/%Y %H:%M}",
            t.memo,
            f"FT{n:05}",
            90_000_000 + 7 * n,
            group(left),
            *shape(came, out),
        ]
        for n, (t, came, out, left) in enumerate(posted(transfers))
    ]
    order = chance.sample(range(len(rows[0])), len(rows[0]))
    header = [f"Cột {'ABCDEFGH'[each]}" for each in order]
    rows = chance.sample([[row[each] for each in order] for row in rows], len(rows))
    title = [[f"Số dư đầu kỳ: {banks.OPENING}"], [f"Số dư cuối kỳ: {sums(transfers)[2]}"], []]
    save = chance.choice([as_csv, as_html])

    statement = read([*title, header, *rows], save)

    assert found(statement) == expected(transfers) and "date" in statement.inferred
    lost = chance.randrange(len(rows))
    for spoilt in (rows[:lost] + rows[lost + 1 :], [*rows, rows[lost]]):
        assert "balance_differs" in dict(problems([*title, header, *spoilt], save))


def test_a_file_with_no_header_is_read_by_its_contents():
    statement = read([A, FEE, B])

    assert [each.amount for each in statement.credits] == [100_000, 50_000]
    assert statement.reading.columns == {
        "date": "(A)",
        "debit": "(B)",
        "credit": "(C)",
        "balance": "(D)",
        "memo": "(E)",
    }


def test_two_unknown_columns_with_nothing_to_tell_which_is_money_in_are_not_guessed():
    rows = without_balances(["Lúc", "Trái", "Phải", "", "Lời nhắn"], A, FEE, B)

    assert ("statement_columns", None) in problems(rows)


def test_mapping_columns_does_not_switch_the_proof_off():
    with pytest.raises(Refused, match="balance_differs"):
        read([HEADER, A, B], mapping={"date": "Ngày giao dịch", "credit": "Ghi có", "memo": "Nội dung"})
