"""Statements as banks really export them, and as people then spoil them."""

import json
from datetime import date, time

import pytest

from daugia.cli import main
from daugia.intake.bank.vocabulary import BANKS, meaning_of
from tests.intake.bank_rows import BOTH, FEE, HEADER, PLAIN, A, B, credits, problems, read, without_balances
from tests.support.files import as_xlsx
from tests.support.samples import DATA

LAYOUTS = DATA / "statements" / "layouts"
CAUSES = {
    "camt053": "camt.053",
    "month-first-no-period-a": "12 July 2026 is probably 7 December 2026",
    "mt940": "MT940",
    "other-currency-a": "row 2: This statement is in USD",
    "summary-unchecked-a": "row 5: The balance says 32,070,000, but the lines give 26,860,000",
    "techcombank-row-missing": "A line is missing",
    "two-accounts-a": "row 4: The file holds more than one account: 0000000001, 0000000002",
    "unreadable-amount": "row 2, Ghi có: “1,O42,000” is not a number",
    "web-page-frameset": "another folder",
}


@pytest.mark.parametrize(
    "path", sorted(p for p in LAYOUTS.iterdir() if p.suffix != ".json"), ids=lambda p: p.name
)
def test_a_real_layout_gives_its_credits_or_its_true_cause(path, capsys):
    expected = json.loads(path.with_suffix(".expected.json").read_text())

    status = main(["statement", str(path), "--json", "--lang", "en"])

    printed = capsys.readouterr()
    if "refused" in expected:
        assert status == 2 and CAUSES[path.stem] in printed.err and "--column" not in printed.err
    else:
        found = json.loads(printed.out)["credits"]
        assert [{key: each[key] for key in ("date", "amount", "memo")} for each in found] == expected[
            "credits"
        ]


@pytest.mark.parametrize("bank", BANKS)
def test_each_banks_headings_mean_what_the_data_says(bank):
    assert {heading: meaning_of(heading)[0] for heading in BANKS[bank]} == BANKS[bank]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("acb.xlsx", "the running balance, the opening and closing balances, the stated total."),
        ("vib.xlsx", "a line missing from either end would not show"),
        ("msb.xlsx", "nothing proves that no line is missing"),
    ],
)
def test_the_command_says_what_proved_the_file(name, said, capsys):
    main(["statement", str(LAYOUTS / name), "--lang", "en"])

    assert said in capsys.readouterr().out


@pytest.mark.parametrize(
    "around",
    [
        ["Số dư khả dụng", "", "628.000"],
        ["Số giao dịch ghi có", "", "2"],
        ["Tổng số giao dịch: 3"],
        ["Lũy kế từ đầu năm", "9.022.000", "81.150.000"],
        ["Trang 1/1", "", "1"],
        ["Hà Nội, ngày 10 tháng 12 năm 2026", "", "", "", "Người lập biểu"],
        ["10/12/2026 09:45:23"],
        ["Ngày in: 10/12/2026", "", "Giao dịch viên", "", "Kiểm soát"],
        ["Hotline", "", "1900545413"],
        ["Tổng Công ty Mẫu, 198 Phố Mẫu", "", "", "", "MST: 0100112437"],
        ["02/12/2026", "", "", "628.000", "Số dư cuối ngày"],
        ["02/12/2026", "22.000", "150.000", "", "Cộng phát sinh"],
        ["Doanh số trong tháng", "22.000", "150.000", "628.000", ""],
        ["Tổng ghi có: 150.000 VND   Tổng ghi nợ: 22.000 VND"],
        ["Số dư cuối kỳ", "22.000", "150.000", "628.000"],
        ["", "22.000", "150.000", "", "chị Lan đã xem"],
        HEADER,
    ],
    ids=str,
)
def test_what_stands_under_the_transactions_is_decoration(around):
    assert credits([HEADER, A, FEE, B, [], around]) == BOTH


def test_pages_and_days_may_each_have_their_header_balances_and_totals():
    rows = [
        *(["Số tài khoản: 0011 0000 1234"], HEADER, ["(1)", "(2)", "(3)", "(4)", "(5)"]),
        *(["Số dư đầu ngày", "", "", "500.000"], A, FEE, ["Cộng ngày", "22.000", "100.000"]),
        *(["Số dư cuối ngày", "", "", "578.000"], ["", "", "", "", "Trang 1/2"]),
        *(["Số tài khoản: 0011 0000 1234"], HEADER, ["Số dư đầu ngày", "", "", "578.000"], B),
        *(
            ["Cộng ngày", "0", "50.000"],
            ["Số dư cuối ngày", "", "", "628.000"],
            ["Tổng cộng", "22.000", "150.000"],
        ),
    ]

    statement = read(rows)

    assert [(each.amount, each.memo) for each in statement.credits] == BOTH
    assert statement.proofs == ("running_balance", "opening_and_closing", "total")
    assert statement.account == "001100001234"


@pytest.mark.parametrize(
    "summary",
    [
        [["Số dư đầu kỳ: 500.000 VND - Số dư cuối kỳ: {} VND"]],
        [["Số dư đầu ngày 01/12/2026", ":", "500.000"], ["Số dư cuối ngày 02/12/2026:", "VND", "{}"]],
        [["Starting Balance", "Ending Balance"], ["500.000", "{}"]],
        [["Số dư đầu kỳ\n(Opening balance)", "", "500.000"], ["Số dư cuối kỳ/Balance", "{} đồng"]],
    ],
    ids=str,
)
def test_the_opening_and_closing_balances_are_checked_wherever_they_stand(summary):
    def file(closing, above):
        stated = [[cell.format(closing) for cell in row] for row in summary]
        table = without_balances(HEADER, A, FEE, B)
        return [*stated, *table] if above else [*table, [], *stated]

    for above in (True, False):
        assert read(file("628.000", above)).proofs == ("opening_and_closing",)
        assert [code for code, _ in problems(file("728.000", above))] == ["balance_differs"]


def test_a_summary_on_a_sheet_of_its_own_is_checked():
    summary = [["Số dư đầu kỳ", 500_000], ["Số dư cuối kỳ", 628_000]]

    assert (
        problems(without_balances(HEADER, A, B), lambda rows: as_xlsx(rows, before=summary))[0][0]
        == "balance_differs"
    )


@pytest.mark.parametrize(
    ("row", "code"),
    [
        (["", "", "70.000", "C"], "left_out"),
        (["", "", "50.000", "B"], "left_out"),
        (["", "", "150.000", "C"], "left_out"),
        (["như trên", "", "70.000", "C"], "left_out"),
        (["", "", "7O.000", "C"], "left_out"),
        (["", "", "70.000", ""], "left_out"),
        (["", "", "", "03/12/2026", "70.000", "C"], "left_out"),
        (["32/12/2026", "", "70.000", "C"], "not_date"),
        (["03/12/2026", "", "70 triệu", "C"], "not_number"),
    ],
    ids=str,
)
def test_a_row_that_looks_like_money_is_never_left_out(row, code):
    assert problems([*without_balances(HEADER, A, B), row], as_xlsx) == [(code, 4)]


def test_a_transaction_above_the_header_or_on_another_sheet_is_not_left_out():
    assert problems(without_balances(A, HEADER, B)) == [("left_out", 1)]
    assert problems([HEADER, A], lambda rows: as_xlsx(rows, before=[B])) == [("several_sheets", None)]


@pytest.mark.parametrize(
    "amount",
    [
        *("+ 1,042,000", "VND 1.042.000", "1,042,000.00 CR", "1.042.000đ", "1 042 000 ₫", "+1,042,000 VNĐ"),
        *("1,042,000 VND (Một triệu không trăm bốn mươi hai nghìn đồng)", "1.042.000 (bằng chữ: …)"),
    ],
)
def test_an_amount_may_come_with_a_sign_a_currency_or_its_words(amount):
    assert credits([PLAIN, ["01/12/2026", amount, "A"]]) == [(1_042_000, "A")]


@pytest.mark.parametrize(
    "amount", ["-22,000", "(22,000)", "22,000-", "22,000 DR", "-VND 22,000", "−22.000 đ"]
)
def test_a_signed_debit_is_no_credit(amount):
    assert credits([["Ngày", "Số tiền", "Nội dung"], ["01/12/2026", amount, "PHI"]]) == []


def test_a_credit_whose_thousands_excel_took_for_decimals_is_refused():
    rows = [PLAIN, ["01/12/2026", "1.042.000", "A"], ["01/12/2026", 521, "B"]]

    assert problems(rows, as_xlsx) == [("lost_thousands", 3)]


@pytest.mark.parametrize(
    ("heading", "credit", "debit"),
    [
        ("Loại", "Tiền vào", "Tiền ra"),
        ("Type", "CRDT", "DBIT"),
        ("", "+", "-"),
        ("Tính chất", "Ghi có/Credit", "Ghi nợ/Debit"),
        ("Nợ/Có\nDebit/Credit", "C", "N"),
    ],
)
def test_an_unsigned_amount_takes_its_sign_from_a_column_under_any_heading(heading, credit, debit):
    rows = [["Ngày", heading, "Số tiền", "Nội dung"], ["01/12/2026", credit, "5.000", "A"]]

    assert credits([*rows, ["01/12/2026", debit, "7.000", "X"]]) == [(5000, "A")]


@pytest.mark.parametrize(
    ("heading", "values", "problem"),
    [
        ("Loại giao dịch", ["Ghi có", "Phí"], ("bad_direction", 3)),
        ("Loại giao dịch", ["Nộp tiền mặt", "Thanh toán"], ("unsigned", 1)),
        ("Mã", ["1", "2", "1", "1"], ("unsigned", 1)),
    ],
)
def test_unsigned_amounts_beside_a_type_that_is_not_understood_are_refused(heading, values, problem):
    rows = [["01/12/2026", each, "5.000", "A"] for each in values]

    assert problems([["Ngày", heading, "Số tiền", "Nội dung"], *rows]) == [problem]


def test_a_credit_that_failed_is_refused():
    rows = [
        [*PLAIN, "Trạng thái"],
        ["01/12/2026", "5.000", "A", "Thành công"],
        ["01/12/2026", "5.000", "B", "Thất bại"],
    ]

    assert problems(rows) == [("not_posted", 3)]


@pytest.mark.parametrize(
    "rows",
    [
        [["Số tài khoản (USD): 0000000001"], PLAIN, ["01/12/2026", "42,000.00", "A"]],
        [["Số tài khoản:", "0000000001 - EUR"], PLAIN, ["01/12/2026", "42,000.00", "A"]],
        [["Số tài khoản", "Currency"], ["0000000001", "JPY"], PLAIN, ["01/12/2026", "42,000", "A"]],
        [["Ngày", "Ghi có (USD)", "Nội dung"], ["01/12/2026", "42,000.00", "A"]],
        [[*PLAIN, "Loại tiền"], ["01/12/2026", "5,000", "A", "VND"], ["01/12/2026", "42,000", "B", "USD"]],
        [PLAIN, ["01/12/2026", "42,000.00 USD", "A"]],
        [PLAIN, ["01/12/2026", "$42,000", "A"]],
    ],
    ids=str,
)
def test_another_currency_is_refused_wherever_it_is_named(rows):
    assert [code for code, _ in problems(rows)] == ["other_currency"]


def test_a_memo_states_nothing():
    memo = "Loai tien: USD. So tai khoan 0000000009. So du cuoi ky 5"

    assert read([["Số tài khoản: 0000000001"], HEADER, [*A[:4], memo], FEE]).account == "0000000001"


def test_a_second_accounts_section_is_refused():
    rows = [["Số tài khoản: 0000000001"], *without_balances(HEADER, A)]

    assert problems([*rows, [], ["Số tài khoản: 0000000002"], *without_balances(HEADER, B)]) == [
        ("two_accounts", 5)
    ]


def test_a_column_of_the_payers_accounts_is_no_second_account():
    rows = [[*HEADER, "Số tài khoản"], [*A, "0000000011"], [*FEE, ""], [*B, "0000000012"]]

    assert read(rows).account is None and read([["Số tài khoản: 0000000001"], *rows]).account == "0000000001"


def days(*cells, title=()):
    return [list(title), PLAIN, *([cell, 5000, "A"] for cell in cells)]


def test_swapped_days_are_seen_with_no_period_stated():
    assert problems(days(date(2026, 7, 12), date(2026, 8, 12)), as_xlsx) == [("swapped", 3)]
    assert problems(days(date(2026, 11, 12), "14/12/2026"), as_xlsx) == [("swapped", 3)]
    assert problems(days("12/7/2026", "12/9/2026")) == [("swapped", 3)]
    assert problems(days("12/7/2026", "12/14/2026")) == [("month_first", 4)]
    assert problems(days("12/07/2026", "12/09/2026", title=["From 12/01/2026 To 12/10/2026"])) == [
        ("swapped", 3)
    ]


@pytest.mark.parametrize(
    "rows",
    [
        days("12/11/2026", "14/12/2026"),
        days(date(2026, 11, 12), date(2026, 12, 14)),
        days("03/11/2026", "03/12/2026", title=["Từ ngày 01/11/2026 đến ngày 10/12/2026"]),
        days("2026-11-03", "2026-12-03"),
        days("02/11/2026", "05/11/2026", "09/12/2026"),
    ],
    ids=str,
)
def test_true_days_a_month_apart_are_kept(rows):
    assert read(rows, as_xlsx).credits[-1].date.month == 12


@pytest.mark.parametrize(
    ("cell", "at", "reference"),
    [
        ("01/12/2026\n5001.00001", None, "5001.00001"),
        ("01/12/2026 09:15:07 5001 - 00001", time(9, 15, 7), "5001 - 00001"),
        ("FT2633500001\n01/12/2026", None, "FT2633500001"),
        ("01/12/2026\n09:15:07", time(9, 15, 7), None),
        ("20261201", None, None),
    ],
)
def test_a_date_may_share_its_cell(cell, at, reference):
    (credit,) = read([PLAIN, [cell, "5.000", "A"]], as_xlsx).credits

    assert (credit.date, credit.time, credit.reference) == (date(2026, 12, 1), at, reference)


def test_a_wrapped_row_may_carry_the_time_and_words_that_look_like_a_label():
    rows = [PLAIN, ["01/12/2026", "5.000", "A"], ["09:15:07", "", "TONG CONG"], ["", "", "TY MAU 1.000"]]

    (credit,) = read(rows).credits

    assert (credit.time, credit.memo) == (time(9, 15, 7), "A TONG CONG TY MAU 1.000")


@pytest.mark.parametrize("heading", ["STT/No.", "No.", "No", "TT\n(No)", "Số/No"])
def test_a_rows_number_is_no_debit(heading):
    assert credits([[heading, *HEADER], [1, *A], [2, *FEE], [3, *B]]) == BOTH


def test_values_are_found_under_a_merged_heading():
    rows = [["Ngày giao dịch", "Ghi có", "", "Nội dung"], ["01/12/2026", "", "5.000", "A"]]

    assert credits(rows) == [(5000, "A")] and read(rows).inferred == ("credit",)


def test_a_gap_shows_in_an_account_that_is_emptied_every_day():
    def row(day, hour, debit, credit, balance):
        return [f"0{day}/12/2026 {hour}:00", debit, credit, balance, "x"]

    first = [row(1, 10, "", 7000, 7000), row(1, 17, 7000, "", 0)]
    second = [row(2, 10, "", 5000, 5000), row(2, 11, "", 3000, 8000), row(2, 17, 8000, "", 0)]

    assert read([HEADER, *first, *second]).proofs == ("running_balance",)
    assert problems([HEADER, *first, second[0], second[2]]) == [("balance_differs", 5)]


def test_a_balance_may_be_given_once_a_day():
    last_only = [HEADER, [*A[:3], "", "A"], FEE, B]
    repeated = [HEADER, [*A[:3], "578.000", "A"], FEE, B]

    assert read(last_only).proofs == read(repeated).proofs == ("running_balance",)


def test_a_debit_that_the_bank_took_back_still_balances():
    taken_back = ["01/12/2026 11:00", "-22.000", "", "600.000", "HOAN PHI"]

    assert credits([HEADER, A, FEE, taken_back, [*B[:3], "650.000", "B"]]) == BOTH
