"""Erasure, judged by every byte of the data folder of an office that is still open."""

import json
import os
import sqlite3
import unicodedata
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from email import message_from_bytes
from functools import cache
from io import BytesIO
from urllib.parse import quote
from zipfile import ZipFile

import pytest
from anyascii import anyascii
from openpyxl import Workbook
from pypdf import PdfReader

from daugia.intake.applicants import COLUMNS
from daugia.office.background import jobs
from daugia.office.closing.personal_data import erasure, left_to_erase
from daugia.office.engine import transfers
from daugia.office.engine.core import Actor, Call
from daugia.office.engine.forms import Nothing
from daugia.office.engine.postboxes import outbox
from daugia.records.auction import Auction
from daugia.records.bank import Line
from daugia.records.blobs import blob_name
from daugia.records.proposals import Proposal
from daugia.records.registration import Registration
from daugia.records.staff import Role
from daugia.store import Key, Put, Unavailable
from daugia.store.folder import local_store
from daugia.web.app import App
from daugia.web.wsgi import Gateway
from tests.support.agents import AGENTS, Firm
from tests.support.conduct import PNG, Conductor, ballot_list, details, statement_of
from tests.support.samples import sample_terms
from tests.support.till import memo, stamp
from tests.support.world import file

ERASE = {"erase_for_good": True}
WITH_PAYER = "Ngày giao dịch,Ghi nợ,Ghi có,Nội dung,Người chuyển"
NAMES = ("Tôn Nữ Bí Mật", "Âu Dương Kín Đáo", "Lục Thị Ẩn Danh", "Ma Văn Giấu Tên", "Khổng Đức Vô Hình")
STRANGERS = ("Sầm Văn Lạc Lối", "Ông Thị Chờ Mãi", "Hứa Đình Hỏng Hóc", "Cù Thị Bỏ Dở")


def particulars(number):
    return {
        "name": NAMES[number],
        "identity_number": f"07919012398{number}",
        "phone": f"098700011{number}",
        "email": f"rieng.tu{number}@example.com",
        "address": f"7{number} Ngõ Khuất Nẻo",
        "refund_account": f"555000111222{number}",
        "refund_holder": anyascii(NAMES[number]).upper(),
    }


def readings(name, data):
    """The bytes as they lie, and as whatever opens them would show them."""
    yield data
    if data.startswith(b"PK\3\4"):
        with ZipFile(BytesIO(data)) as zipped:
            for each in zipped.namelist():
                yield from readings(each, zipped.read(each))
    elif data.startswith(b"%PDF"):
        yield " ".join(
            word for page in PdfReader(BytesIO(data)).pages for word in page.extract_text().split()
        ).encode()
    elif name.endswith(".eml"):
        yield from (part.get_payload(decode=True) or b"" for part in message_from_bytes(data).walk())


@cache
def spellings(value):
    plain = anyascii(value)
    forms = {
        value,
        value.upper(),
        value.lower(),
        unicodedata.normalize("NFD", value),
        plain,
        plain.replace(" ", ""),
    }
    forms |= {each for form in forms for each in (json.dumps(form)[1:-1], quote(form))}
    forms |= {form.replace("\\", "\\\\") for form in forms}  # JSON within JSON
    return {form.encode().lower() for form in forms}


def found_in(folder, values):
    """The values that each file holds, or has in its name."""
    found = {}
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        if held := held_in(name, path.read_bytes() if path.is_file() else b"", frozenset(values)):
            found[name] = held
    return found


@cache  # the public site is most of the folder, and does not change
def held_in(name, data, values):
    text = b"\n".join([name.encode(), *readings(name, data)]).lower()
    return {value for value in values if any(form in text for form in spellings(value))}


def call_of(world, *roles):
    return Call(world.office, Actor("somebody", roles=frozenset(roles)), world.now)


def years_pass(world):
    world.now += timedelta(days=366 * world.terms.procedure.keep_personal_data_years)


def erase(world):
    task = world.do("task", task_id=world.do("erase", ERASE)["task"], who="administrator")
    assert task["state"] == "done"
    return task["counts"]


def figures_of(world):
    books = world.do("books")
    return books | {"remittances": [each["amount"] for each in books["remittances"]]}, world.do("result")


def line_of(world, amount):
    return next(each for each in Line.each(world.store.table) if each.amount == amount)


def refund(world, code, **more):
    owed = world.do("case", code=code)["registration"]["account"]["to_refund"]
    given = {"amount": owed, "paid_on": world.now.date()} | more
    if owed and (proposal := world.do("pay_refund", given, code=code).get("proposal")):
        world.do("approve_proposal", proposal_id=proposal, who="approver")


def workbook(*rows, title="Sheet"):
    book = Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(list(row))
    book.save(saved := BytesIO())
    return saved.getvalue()


def fail_an_import(world, monkeypatch):
    given = {
        "account": world.terms.bank_accounts[0].number,
        "file": statement_of((stamp(world.now), 9, STRANGERS[2])),
    }
    with monkeypatch.context() as patch:
        patch.setitem(jobs._RUNNERS, "import_statement", None)
        patch.setitem(jobs._GIVE_UP_AFTER, "task", 1)
        task = world.do("import_statement", given)["task"]
    world.do("dismiss_import", {"reason": f"Chỉ có khoản của {STRANGERS[2]}"}, task_id=task)


def play_untidily(world, monkeypatch):
    """The winner, one who never claims 2,000 đồng, an agent's client, one from its list, and one refused."""
    note, firm = f"Theo lời {NAMES[0]}, số {particulars(0)['phone']}", Firm(world, "mau-1")
    winner = world.register(
        **particulars(0), agent="mau-3", papers_identity=[file(f"CCCD {NAMES[0]}.png", PNG)]
    )
    absent, refused = (Firm(world, "mau-3", f"clerk{each}").register(**particulars(each)) for each in (1, 4))
    client = firm.admit(**particulars(2))
    row = details(**particulars(3))
    listed = file(f"{NAMES[3]}.xlsx", workbook([COLUMNS[key]["vi"] for key in row], row.values()))
    firm.do("import_registrations", {"file": listed, "all_signed": True})
    world.do("ask_papers", {"reason": note}, code=winner["code"])
    world.do("refuse_many", {"codes": [refused["code"]], "reason": f"{NAMES[4]} thiếu giấy tờ"})
    transfers.hold(Call(world.office, Actor("@public"), world.now), f"{STRANGERS[3]}.png", PNG)  # a draft's

    when, deposit = stamp(world.now), winner["deposit"]
    world.bank(
        (when, deposit, f"{NAMES[0]} {memo(winner)}", NAMES[0].upper()),
        (when, deposit + 1, f"nop ho {anyascii(NAMES[1])}", NAMES[1]),
        (when, 777, "tien hang", STRANGERS[0]),
        (when, 555, "khong ro", STRANGERS[1]),
        header=WITH_PAYER,
    )
    shares = file("chia.csv", f"Mã số NĐT,Số tiền\n{absent['code']},{deposit}")
    split = line_of(world, deposit + 1).id
    world.do("split_line", {"auction": world.terms.id, "file": shares}, line_id=split)
    world.do("set_aside", {"use": "returned", "reason": f"Trả {NAMES[1]}"}, line_id=split)
    world.do("set_aside", {"use": "unrelated", "reason": STRANGERS[0]}, line_id=line_of(world, 777).id)
    fail_an_import(world, monkeypatch)
    for each in (winner, absent):
        world.do("accept", code=each["code"])
        world.hand_in(each, handed_in_by=NAMES[3])
    world.do("record_passing", {"amount": 5, "paid_on": world.now.date(), "note": note}, agent_id=firm.id)

    world.at("auction_at")
    Firm(world, "mau-3").hand_over()
    firm.do("close_box")
    counted = {"list_mark": firm.do("agent")["box"]["listed"][:8], "envelopes": 2, "discrepancy": note}
    world.do("receive_box", counted, agent_id=firm.id)
    price = world.terms.lowest_price
    bids = [(winner["code"], price, 1000), (absent["code"], price, 1000), (client["code"], price, 2000)]
    world.do("upload_ballots", {"file": ballot_list(*bids)["file"] | {"name": f"Phiếu {NAMES[0]}.csv"}})
    again = workbook(("Mã số NĐT", "Giá đặt mua", "Khối lượng đặt mua", NAMES[1]), *bids, title=NAMES[2])
    world.do("upload_second_keying", {"file": file(f"{NAMES[2]}.xlsx", again)}, who="operator2")
    world.do("rule", {"fault": "over_registered", "effect": "exclude", "reason": f"{NAMES[2]} ghi nhầm"})
    world.do("record_attendance", {"present": NAMES[0]})
    world.do("record_complaint", {"complaint": note, "answer": note})
    world.publish()
    world.do("print_notices", {"which": "all"})
    for each in (winner, absent):
        world.pay(each, world.page(each)["outcome"]["due"] + (2000 if each is absent else 0), note=note)
    world.at("payment_closes", minutes=1)
    world.do("vouch_account", {"account": world.terms.bank_accounts[0].number, "note": note})
    world.do(
        "settle_auction", {"fingerprint": world.do("settlement")["fingerprint"], "statements_checked": True}
    )
    world.do("remit", {"amount": 5, "paid_on": world.now.date(), "note": note})
    refund(world, client["code"], through="agent")
    world.work("mail", "site")
    return absent


def test_no_byte_names_anybody_but_those_still_owed_and_a_later_erasure_finishes(tmp_path, monkeypatch):
    data = tmp_path / "data"
    monkeypatch.setattr("daugia.office.auction_day.counted.KEPT_ABOVE", 0)  # the preview is kept
    world = Conductor(local_store(data), sample_terms(agents=AGENTS))
    world.office = replace(world.office, send_mail=outbox(data / "outbox", "daugia@example.com"))
    world.announce()
    absent = play_untidily(world, monkeypatch)
    years_pass(world)
    with monkeypatch.context() as patch:  # as in a large auction: answers that nobody collects
        patch.setattr("daugia.records.reading.REPORT_EVERY", 1)
        patch.setattr(world, "gateway", Gateway(App(lambda: replace(world.office, most_at_once=0))))
        assert world.ask("export_registrations").status == 202
        world.work("tasks")
    torn = data / "files" / "personal" / world.terms.id / ".unfinished-0"  # left by a crash
    torn.write_text(NAMES[0])
    os.utime(torn, (0, 0))
    everything = {*STRANGERS, *(value for each in range(len(NAMES)) for value in particulars(each).values())}
    before, figures = found_in(data, everything), figures_of(world)
    assert set().union(*before.values()) == everything
    for place in ("sqlite3-wal", "outbox/", "/printed/", "/lists/", "/uploads/", "statements/", "/reply"):
        assert any(place in name for name in before), place

    assert erase(world) == {"erased": 4, "still_owed": 1, "still_waiting": 1}

    auction = Auction.get(world.store.table, world.terms.id)
    # Its hash is public, so the sealed record keeps a ruling's reason as it was typed.
    sealed = {f"files/{blob_name(auction.result.record)}": {NAMES[2]}}
    needed = {STRANGERS[1], *particulars(1).values()} - {particulars(1)["address"]}
    left = found_in(data, everything)
    assert left.pop("records.sqlite3") == needed and left == sealed
    assert figures_of(world) == figures
    assert not any(world.store.files.names("transfers/"))
    kept = erasure(call_of(world, Role.CASHIER), Nothing(), auction.id)
    assert [(each.code, each.name, each.amount) for each in kept.owed] == [(absent["code"], NAMES[1], 2000)]
    assert [each.amount for each in kept.waiting] == [555] and left_to_erase(call_of(world), auction)
    assert erasure(call_of(world, Role.ADMINISTRATOR), Nothing(), auction.id).owed[0].name is None
    assert world.page(absent)["account"]["to_refund"] == 2000

    refund(world, absent["code"])
    world.do("set_aside", {"use": "returned", "reason": STRANGERS[1]}, line_id=line_of(world, 555).id)
    world.work("mail")
    assert erase(world) == {"erased": 5}

    assert found_in(data, everything) == sealed and not left_to_erase(call_of(world), auction)
    assert world.ask("investor", token=absent["token"]).status == 404
    assert world.do("books")["balanced"] and world.do("minutes", file_type="docx")


def cancel(world):
    world.do("cancel_auction", {"reason": "Hủy theo quyết định"})
    years_pass(world)


def test_a_statement_imported_again_brings_back_no_name_and_credits_nothing_twice(world):
    owed = world.register(**particulars(0))
    credit = (stamp(world.now), owed["deposit"], f"{NAMES[0]} {memo(owed)}")
    world.bank(credit)
    cancel(world)
    assert erase(world) == {"still_owed": 1}

    assert world.bank(credit) == {"known": 1}

    assert [each.memo for each in Line.each(world.store.table)] == [""]
    assert world.page(owed)["account"]["to_refund"] == owed["deposit"]


def test_a_refund_that_waits_for_a_second_person_outlasts_erasure(make_world):
    world = make_world(procedure={"second_person": True})
    owed = world.admit()
    cancel(world)
    given = {"amount": owed["deposit"], "paid_on": world.now.date()}
    proposal = world.do("pay_refund", given, code=owed["code"])["proposal"]
    erase(world)

    world.do("approve_proposal", proposal_id=proposal, who="approver")

    assert erase(world) == {"erased": 1} and not any(Proposal.each(world.store.table, world.terms.id))


def test_another_auction_keeps_its_investors_lines_mail_and_uploads(world):
    data = world.store.files.root.parent
    world.office = replace(world.office, send_mail=outbox(data / "outbox", "daugia@example.com"))
    first, world.terms = world.terms, world.terms.model_copy(update={"id": f"{world.terms.id}-2"})
    world.announce()
    theirs = world.register(**particulars(1))
    world.bank(
        (stamp(world.now), theirs["deposit"], f"{NAMES[1]} {memo(theirs)}"),
        (stamp(world.now), 7, STRANGERS[0]),
    )
    world.do("set_aside", {"use": "unrelated", "reason": "Tiền hàng"}, line_id=line_of(world, 7).id)
    second, world.terms = world.terms, first
    world.register(**particulars(0))
    world.work("mail")
    cancel(world)
    upload = transfers.hold(Call(world.office, Actor("@public"), world.now), "cccd.png", PNG)

    erase(world)

    assert found_in(data, particulars(0).values()) == {}
    assert any(name.startswith("outbox/") for name in found_in(data, [particulars(1)["email"]]))
    assert all(each.memo for each in Line.each(world.store.table))
    assert Registration.get(world.store.table, theirs["code"], second.id).name == NAMES[1]
    assert transfers.uploaded(world.store.files, upload).data == PNG


def test_scrubbing_clears_pages_that_were_never_zeroed_and_says_when_a_reader_prevents_it(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("daugia.store.sqlite._SCRUB_WAITS_MS", 1)
    table = local_store(tmp_path).table
    table.write([Put(Key("a", str(number)), 0, NAMES[0] * 2000) for number in range(3)])
    backup = table.scan()
    next(backup)
    with closing(sqlite3.connect(tmp_path / "records.sqlite3", isolation_level=None)) as other:
        other.execute("PRAGMA secure_delete = OFF")
        other.execute("DELETE FROM items")

    with pytest.raises(Unavailable):
        table.scrub()
    table.write([Put(Key("a", "later"), 0, "{}")])
    backup.close()
    table.scrub()

    assert found_in(tmp_path, NAMES) == {} and table.get(Key("a", "later"))
