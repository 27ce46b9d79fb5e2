from datetime import timedelta

import pytest

from tests.web.tab import as_staff

PRICE = 11_020


def credit(world, amount, memo):
    """On the organiser's own statement."""
    return world.bank((f"{world.now:%d/%m/%Y %H:%M}", amount, memo))


def books_of(firm):
    return firm.do("agent")["books"]


@pytest.fixture
def settled(world, one, two):
    """At the first agent one client buys, one forfeits and one overpays. The second's client buys."""
    world.buyer, world.breaker, world.other = one.admit(), one.admit(), two.admit()
    one.bank((500_000, world.breaker["reference"]))
    world.at("ballots_close", minutes=1)
    one.hand_over()
    two.hand_over()
    world.key(
        (world.buyer["code"], PRICE, 1000),
        (world.breaker["code"], 10_000, 1000),
        (world.other["code"], PRICE, 1000),
    )
    world.publish()
    world.now += timedelta(days=1)
    for firm, client in ((one, world.buyer), (two, world.other)):
        firm.bank((PRICE * 1000 - client["deposit"], client["reference"]))
    world.settle()
    return world


def test_refunds_and_one_transfer_settle_an_agent(settled, one, two):
    world, owed = settled, PRICE * 1000 + settled.breaker["deposit"]
    assert (books_of(one)["owes"], books_of(one)["to_refund"]) == (owed, 500_000)
    assert world.refusal("order_refunds") == ["office.nothing_to_refund"]

    batch = one.do("order_refunds")["task"]
    assert two.ask("refund_list", batch_id=batch).status == 404
    one.do("pay_refunds", {"paid_on": f"{world.now:%d/%m/%Y}"}, batch_id=batch)
    assert credit(world, owed, one.do("agent")["memo"]) == {"passed_on": 1}

    own, whole = books_of(one), world.do("books")
    assert (own["owes"], own["held"], own["money_in"]) == (0, 0, owed + 500_000)
    assert whole["balanced"] and sum(each["money_in"] for each in whole["agents"]) == whole["money_in"]
    assert one.do("books")["money_in"] == own["money_in"] and one.do("overview")["todo"] == []
    world.now += timedelta(days=30)
    assert [each["late"] for each in world.do("agents")["items"]] == [[], ["pass_on"], []]


def test_a_transfer_recorded_by_hand_gives_way_to_its_bank_line_and_comes_back_if_that_is_undone(
    settled, two
):
    world, owed = settled, PRICE * 1000
    by_hand = {"amount": owed, "paid_on": f"{world.now:%d/%m/%Y}"}
    assert world.refusal("record_passing", by_hand | {"amount": owed + 1}, agent_id=two.id) == [
        "agents.more_than_held"
    ]
    world.do("record_passing", by_hand, agent_id=two.id)

    credit(world, owed, "CK MAU 2 chuyen tien")
    (line,) = world.do("lines")["items"]
    world.do("assign_to_agent", {"payer": "brickworks/mau-2"}, line_id=line["id"])
    (passing,) = two.do("agent")["passings"]
    assert passing["line"] == line["id"] and books_of(two)["owes"] == 0

    world.do("undo_placing", {"reason": "Nhầm"}, line_id=line["id"], placing_id=passing["id"])
    (passing,) = two.do("agent")["passings"]
    world.do("reverse_passing", {"reason": "Nhầm"}, agent_id=two.id, passing_id=passing["id"])
    assert books_of(two)["owes"] == owed


@pytest.mark.parametrize(
    ("more", "answer", "passed_on"), [(0, "further", 2000), (0, "same", 1000), (-11, "same", 989)]
)
def test_a_line_of_another_day_replaces_a_transfer_by_hand_only_if_the_cashier_says_so(
    settled, two, more, answer, passed_on
):
    world, payer = settled, {"payer": "brickworks/mau-2"}
    world.do("record_passing", {"amount": 1000, "paid_on": f"{world.now:%d/%m/%Y}"}, agent_id=two.id)
    world.now += timedelta(days=1)

    credit(world, 1000 + more, two.do("agent")["memo"])

    (line,) = world.do("lines")["items"]
    assert (line["caution"], books_of(two)["passed_on"]) == ("from_agent", 1000)
    assert (
        f"{line['id']}/from-agent" in world.send("GET", "/console/bank/lines", headers=as_staff(world)).text
    )
    if not more:
        assert world.refusal("assign_to_agent", payer, line_id=line["id"]) == ["agents.maybe_recorded"]
    world.do("assign_to_agent", payer | {"recorded_before": answer}, line_id=line["id"])
    assert books_of(two)["passed_on"] == passed_on


def test_more_than_an_agent_holds_waits_for_the_cashier(settled, two):
    credit(settled, PRICE * 1000 + 1, two.do("agent")["memo"])

    assert [each["caution"] for each in settled.do("lines")["items"]] == ["from_agent"]


def test_a_deposit_paid_to_the_organiser_counts_and_comes_off_what_the_agent_owes(world, one):
    client = one.register()

    assert credit(world, client["deposit"], client["reference"]) == {"matched": 1}
    assert world.refusal("record_money", {"amount": 5}, code=client["code"]) == ["agents.say_through"]
    world.pay(client, 5, through="organiser", method="cash")

    assert (books_of(one)["direct"], books_of(one)["owes"]) == (client["deposit"] + 5, -client["deposit"] - 5)
    cash = world.case(client)["ledger"][-1]["entry"]["id"]
    assert one.refusal("reverse_entry", {"reason": "x"}, code=client["code"], entry_id=cash) == [
        "agents.organisers_entry"
    ]


def test_money_at_the_wrong_agent_waits_there_and_names_nobody(world, one, two):
    client = one.register(name="Trần Bí Mật")
    two.bank((client["deposit"], f"TRAN BI MAT {client['reference']}"))

    queue = two.ask("lines")
    (line,) = queue.json["items"]
    assert line["caution"] == "not_a_client" and client["code"] not in queue.text
    given = {"auction": "brickworks", "code": client["reference"]}
    assert client["code"] not in two.ask("assign", given, line_id=line["id"]).text
    assert world.refusal("assign", given, line_id=line["id"]) == ["agents.not_its_client"]
    assert one.do("lines")["items"] == world.do("lines")["items"] == []
    assert len(world.do("lines", {"account": "9000000002"})["items"]) == 1
    assert one.do("lines", {"account": "9000000002"})["items"] == []


def test_a_hundred_agents_fit_one_settlement(make_world):
    agents = [
        {
            "id": f"a{n}",
            "name": f"Đại lý {n}",
            "address": "Hà Nội",
            "bank": "BIDV",
            "bin": "970418",
            "number": f"8000{n}",
            "holder": f"Đại lý {n}",
        }
        for n in range(100)
    ]
    world = make_world(agents=agents)
    clients = [world.register(agent=f"a{n}") for n in (0, 99)]
    for each in clients:
        world.do("accept", code=each["code"])
        world.pay(each, through="agent")
    world.key(*((each["code"], PRICE, 1000) for each in clients))
    world.publish()
    world.at("payment_closes", minutes=1)

    assert world.do("settlement")["stale_accounts"] == [
        world.terms.bank_accounts[0].number,
        "80000",
        "800099",
    ]
    world.settle()
