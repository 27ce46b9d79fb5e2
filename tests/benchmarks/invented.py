"""Invented auctions of any size. The same size always gives the same investors and bids."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from random import Random

from daugia.documents.sheets import write_xlsx
from daugia.intake.applicants import COLUMNS
from daugia.intake.terms_file import write_terms_file
from daugia.office.casework.cases import all_gates, gate_number, index_changes, tally_of
from daugia.office.casework.investor_forms import Particulars
from daugia.office.desk.register import new_registration
from daugia.office.engine.core import SYSTEM, Call
from daugia.records.agency import Agency
from daugia.records.indexes import Reference
from daugia.records.registration import Ballot, Entry, Envelope
from daugia.rules.money import deposit
from daugia.rules.number_words import in_words
from daugia.rules.references import reference
from daugia.store.folder import local_store
from tests.support.conduct import Conductor, details
from tests.support.samples import sample_terms

_NAMES = (
    ("Nguyễn", "Trần", "Lê", "Phạm", "Hoàng", "Vũ", "Đặng", "Bùi"),
    ("Văn", "Thị", "Minh", "Thu", "Quốc", "Ngọc", "Đức", "Thanh"),
    ("An", "Bình", "Cường", "Dung", "Giang", "Hòa", "Khánh", "Lan", "Phúc", "Thủy", "Tuấn", "Yến"),
)


@dataclass(frozen=True)
class Bidder:
    code: str
    name: str
    foreign: bool
    shares: int
    price: int
    received: datetime


def terms_for(count, **more):
    """Twice oversubscribed, with a foreign cap that bites."""
    return sample_terms(
        offer={"shares": count * 5000, "foreign_cap": count * 100}, bidding={"max_quantity": 20_000}, **more
    )


def bidders(terms, count):
    random, closes = Random(count), terms.schedule.ballots_close
    return [
        Bidder(
            code=f"{number:07}",
            name=" ".join(map(random.choice, _NAMES)),
            foreign=random.random() < 0.05,
            shares=100 * random.randint(1, 200),
            price=terms.lowest_price + terms.bidding.price_step * random.randint(-5, 500),
            received=closes - timedelta(minutes=random.randint(-100, 14_000)),
        )
        for number in range(1, count + 1)
    ]


def ballot_sheet(people):
    header = ["Mã số NĐT", "Giá đặt mua", "Giá bằng chữ", "Khối lượng đặt mua", "Thời điểm nhận"]
    rows = (
        [e.code, e.price, f"{in_words(e.price)} đồng", e.shares, f"{e.received:%d/%m/%Y %H:%M}"]
        for e in people
    )
    return write_xlsx(header, rows, title="Phiếu")


def client_sheet(people):
    """An agent's list of as many other investors."""
    rows = [details(name=e.name, quantity=e.shares, identity_number=f"00120{e.code}") for e in people]
    header = [COLUMNS[key]["vi"] for key in rows[0]]
    return write_xlsx(header, (list(row.values()) for row in rows), title="Khách hàng")


def as_files(folder, count):
    """The arguments of `daugia clear`."""
    terms = terms_for(count)
    people, paths = (
        bidders(terms, count),
        [folder / f"{count}-{name}" for name in ("terms.toml", "r.xlsx", "b.xlsx")],
    )
    header = ["Mã số NĐT", "Tên nhà đầu tư", "Loại nhà đầu tư", "Trong nước/Nước ngoài"]
    header += ["Số cổ phần đăng ký", "Tiền đặt cọc đã nộp"]
    rows = (
        [
            e.code,
            e.name,
            "Cá nhân",
            "Nước ngoài" if e.foreign else "Trong nước",
            e.shares,
            deposit(terms, e.shares),
        ]
        for e in people
    )
    contents = (write_terms_file(terms), write_xlsx(header, rows, title="Đăng ký"), ballot_sheet(people))
    for path, data in zip(paths, contents, strict=True):
        path.write_bytes(data)
    return [paths[0], "--registrations", paths[1], "--ballots", paths[2]]


def as_office(data, count, *, paid=True, terms=None, waiting=0):
    """An announced auction whose investors are accepted and, if they have paid, have handed in a ballot.

    The last `waiting` have only registered. Where there are agents, each has an equal run of the investors.
    """
    world = Conductor(local_store(data), terms or terms_for(count))
    world.announce()
    world.people, terms = bidders(world.terms, count), world.terms
    call, random = Call(world.office, SYSTEM, world.now), Random(count)
    auction, gates, changes = call.auction(terms.id), all_gates(call, terms.id), []
    drawn = iter(random.sample(range(10**7), count))  # no two alike: the server would draw again
    agencies = {agent.id: Agency(auction=terms.id, id=agent.id) for agent in terms.agents}
    for place, each in enumerate(world.people):
        agent = terms.agents[place * len(agencies) // count].id if agencies else None
        form = Particulars.read(
            details(code=each.code, name=each.name, quantity=each.shares, email=None, agent=agent), terms
        )
        made = new_registration(call, auction, form, "desk", world.now)
        status = "accepted" if place < count - waiting else "submitted"
        made = made.but(status=status, foreign=each.foreign, reference=reference(next(drawn)))
        if paid and status == "accepted":
            times = {"at": world.now, "recorded": world.now, "line": "invented"}
            entry = Entry(id="1", kind="transfer", amount=deposit(terms, each.shares), by="cashier", **times)
            envelope = Envelope(received=each.received, by_post=False)
            ballot = Ballot(serial=f"{each.code}-1", issued=world.now, envelope=envelope)
            made = made.but(entries=(entry,), ballots=(ballot,))
        number = gate_number(each.code)
        gates[number] = gates[number].but(tally=gates[number].tally.plus(tally_of(terms, made)))
        if agent:
            agencies[agent] = agencies[agent].but(tally=agencies[agent].tally.plus(tally_of(terms, made)))
        changes += [made.put(), Reference(id=made.reference, auction=terms.id, code=each.code).put()]
        changes += index_changes(call, None, made)
    changes += [auction.but(has_registrations=True, keeps_lists=True).put(), *(gate.put() for gate in gates)]
    changes += [each.put() for each in agencies.values()]
    for start in range(0, len(changes), 100):
        world.store.table.write(changes[start : start + 100])
    return world
