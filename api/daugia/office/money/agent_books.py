"""Each agent's books: what its clients paid, where that is now, and what it owes the organiser."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from daugia.office.engine.core import Call
from daugia.records.agency import Agency
from daugia.records.auction import Auction
from daugia.rules.accounts import Account, total


@dataclass(frozen=True)
class AgentBooks:
    id: str
    name: str
    holds_money: bool
    money_in: int
    proceeds: int
    forfeits: int
    refunded: int
    held: int
    to_refund: int  # of what is held
    direct: int  # what its clients paid the organiser itself, less what the organiser paid them
    passed_on: int
    owes: int  # negative: the organiser owes the agent
    balanced: bool  # the clients' ledgers agree with the running totals that are kept apart from them


def agencies(call: Call, auction: Auction) -> dict[str, Agency]:
    """Those that the caller may see, in the order of the terms. Read them before the registrations."""
    if not auction.terms.agents:
        return {}
    stored = {each.id: each for each in Agency.each(call.table, auction.id)}
    ids = (each.id for each in auction.terms.agents if call.actor.agent in (None, each.id))
    return {each: stored.get(each) or Agency(auction=auction.id, id=each) for each in ids}


def agent_books(auction: Auction, agency: Agency, accounts: Iterable[Account]) -> AgentBooks:
    agent, whole = auction.terms.agent(agency.id), total(accounts)
    assert agent is not None
    direct = agency.tally.direct
    tally, parts = agency.tally, whole.proceeds + whole.forfeit + whole.refunded + whole.held
    return AgentBooks(
        id=agent.id,
        name=agent.name,
        holds_money=agent.account is not None,
        money_in=tally.money_in,
        proceeds=whole.proceeds,
        forfeits=whole.forfeit,
        refunded=whole.refunded,
        held=whole.held,
        to_refund=whole.to_refund,
        direct=direct,
        passed_on=agency.passed_on,
        owes=whole.proceeds + whole.forfeit - direct - agency.passed_on if agent.account else 0,
        balanced=(tally.money_in, tally.refunded) == (parts, whole.refunded),
    )


def all_agent_books(
    auction: Auction, found: dict[str, Agency], accounts: Mapping[str | None, list[Account]]
) -> list[AgentBooks]:
    """`accounts` are the investors', by their agent."""
    return [agent_books(auction, agency, accounts.get(agency.id, ())) for agency in found.values()]
