"""Made from the table of routes, so that a new route is tried without anybody remembering to."""

from datetime import timedelta
from unittest.mock import ANY

import pytest

from daugia.office.engine import tasks
from daugia.office.money import bank_lines
from daugia.office.reports import big_files
from daugia.records.staff import Role
from daugia.web.routes import parameters_of
from tests.office.agents.prying import Browser, Holdings, Prying, figure
from tests.support.agents import AGENTS, Firm
from tests.support.till import REASON


@pytest.fixture
def prying(make_world, monkeypatch):
    monkeypatch.setattr(big_files, "MOST_AT_ONCE", 0)
    world = make_world(agents=AGENTS, procedure={"second_person": True})
    world.do("create", {"terms": world.terms.model_dump(mode="json") | {"id": "unnamed", "agents": []}})
    world.do("announce", auction_id="unnamed")
    own = Holdings(world, Firm(world, "mau-1"), "Trịnh", 1100, 21_300)
    others = [
        Holdings(world, Firm(world, "mau-2"), "Khuat", 1300, 13_700),
        Holdings(world, None, "Nghiem", 1700, 14_900),
    ]
    return Prying(world, own, others)


def test_an_agent_reaches_nothing_of_anybody_elses_from_registration_to_settlement(prying, monkeypatch):
    world, own = prying.world, prying.own
    everybody = [own, *prying.others]
    prying.every_route()
    prying.wander()

    monkeypatch.undo()  # from here on, files are made at once
    for each in everybody:
        each.do("refuse", REASON, code=each.waiting)
        each.do("set_aside", REASON | {"use": "unrelated"}, line_id=each.line)
    own.do("log_envelope", {"serial": f"{own.holder}-1"})
    world.at("ballots_close", minutes=1)
    for each in everybody[:2]:
        each.firm.hand_over()
    world.key(
        *((each.bidder, each.price, each.shares) for each in everybody), (own.holder, 11_000, own.shares)
    )
    prying.hidden.append(figure(own.price))
    prying.wander()
    prying.hidden.pop()

    world.publish()
    world.now += timedelta(days=1)
    for each in everybody:
        each.bank((each.price * each.shares - each.deposit, each.ids["reference"]))
        each.ids["task_id"] = each.do("print_notices")["task"]
    prying.every_route(pages=False)

    world.at("payment_closes", minutes=1)
    for each in everybody:
        each.do("vouch_account", {"account": each.account, "note": "Đã xem sao kê"})
    settling = {"fingerprint": world.do("settlement")["fingerprint"], "statements_checked": True}
    world.do("approve_proposal", proposal_id=world.do("settle_auction", settling)["proposal"], who="approver")
    prying.every_route(pages=False)
    prying.wander()

    assert not prying.faults, "\n".join(dict.fromkeys(prying.faults))


def test_what_an_agent_does_to_all_leaves_the_others_as_they_were(prying):
    world, own = prying.world, prying.own

    def theirs():
        cases = [each.do("case", code=client["code"]) for each in prying.others for client in each.clients]
        return cases, [each.do("lines", {"show": "all"}) for each in prying.others]

    before = theirs()
    own.do("ask_papers_many", {"where": "show=all"} | REASON)
    own.do("accept_many", {"where": "show=all"})
    own.do("pay_refunds", {"paid_on": world.now.date()}, batch_id=own.ids["batch_id"])
    for step in ("assign_many", "set_aside_many", "order_refunds", "print_ballots"):
        own.firm.ask(step, {"where": "show=waiting"} if "many" in step else {})
        world.work("tasks")
    own.do("refuse_many", {"where": "show=all"} | REASON)

    assert theirs() == before


def test_it_would_see_a_missing_guard(prying, monkeypatch):
    monkeypatch.setattr(tasks, "_visible", lambda *_: True)
    monkeypatch.setattr(tasks, "rights_of", lambda *_: ANY)
    monkeypatch.setattr(bank_lines, "_is_listed", lambda *_: True)
    monkeypatch.setattr("daugia.office.casework.cases.visible", lambda *_: True)

    prying.every_route(["made_file", "task_file", "export_lines", "renew_link"])

    found = {(each.split()[0], word) for each in prying.faults for word in each.split()}
    assert found >= {("made_file", "shows"), ("task_file", "shows"), ("renew_link", "wrote")}
    assert found >= {("task_file", "refused"), ("renew_link", "tells")}


def test_a_broker_and_an_agent_that_the_terms_do_not_name_gain_nothing(prying):
    world, own = prying.world, prying.own
    prying.hidden += own.secrets()
    plain = world.token("broker"), "brickworks"
    for token, auction_id in (plain, (Firm(world, "mau-9").token, "brickworks"), (own.token, "unnamed")):
        browser, known = Browser(world, token), own.ids | {"auction_id": auction_id}
        for route in world.app.router.routes.values():
            names = parameters_of(route.page or "")
            if (
                route.audience != "staff"
                or not route.page
                or (token == own.token and "auction_id" not in names)
            ):
                continue
            address = route.address(**{name: known.get(name, "1") for name in names})
            answer = browser.get(address)
            assert (answer.status == 403) == (Role.BROKER not in route.roles), (token[:14], address)
            prying.read(address, answer, f"{address} {token}")

    assert not prying.faults
