"""The choices of agent that forms offer, and what an agent's steps would do."""

from dataclasses import replace

from daugia.language import say, written
from daugia.office.casework.agencies import agency_of, find_agent
from daugia.office.casework.cases import open_case
from daugia.office.engine.core import Call
from daugia.office.engine.forms import Nothing
from daugia.office.money.custody import must_say_through
from daugia.office.money.placing import find_line
from daugia.office.reports.agents import agent_view
from daugia.records.auction import Auction
from daugia.records.staff import Role
from daugia.web.review import Changed, Review, Trial
from daugia.web.routes import Choices


def of_the_auction(call: Call, auction_id: str, **_: str) -> Choices:
    """A broker's client is its own, so it is not asked."""
    agents = () if Role.BROKER in call.actor.roles else call.auction(auction_id).terms.agents
    return {"agent": {each.id: f"{each.name} – {each.address}" for each in agents}}


def with_accounts(call: Call, auction_id: str) -> Choices:
    agents = () if call.actor.agent else call.auction(auction_id).terms.agents
    return {"agent": {each.id: each.name for each in agents if each.account}}


def through(call: Call, auction_id: str, code: str) -> Choices:
    ways = ("agent", "organiser") if must_say_through(open_case(call, auction_id, code)) else ()
    return {"through": {each: say(f"agents.through.{each}", call.actor.language) for each in ways}}


def payers(call: Call, line_id: str) -> Choices:
    find_line(call, line_id)
    auctions = [each for each in Auction.each(call.table) if each.notices and not each.erased]
    auctions.sort(key=lambda each: abs(each.terms.schedule.payment_closes - call.now))
    return {
        "payer": {
            f"{auction.id}/{agent.id}": f"{agent.name} – {auction.terms.company.name}"
            for auction in auctions
            for agent in auction.terms.agents
            if agent.account
        }
    }


def closing(trial: Trial, auction_id: str, agent_id: str) -> Review:
    agent = find_agent(trial.before, trial.before.auction(auction_id).terms, agent_id)
    after = agency_of(trial.after, auction_id, agent_id)
    assert after.box is not None
    facts = [
        (trial.say("console.column.agent"), agent.name),
        (trial.say("console.tally.envelopes"), written(after.box.envelopes, trial.language)),
    ]
    awaited = after.tally.ballots - after.tally.envelopes
    warnings = [trial.say("agents.not_handed_in", count=awaited)] if awaited else []
    return Review(facts, warnings=warnings, covers=after.box.listed)


def by_hand(trial: Trial, auction_id: str, agent_id: str, **_: str) -> Review:
    before = agent_view(trial.before, Nothing(), auction_id, agent_id).books
    moved = agency_of(trial.after, auction_id, agent_id).passed_on - before.passed_on
    owes = Changed(trial.say("agents.owes"), trial.dong(before.owes), trial.dong(before.owes - moved))
    warnings = [trial.say("agents.more_than_owed")] if moved > max(before.owes, 0) else []
    return Review([(trial.say("console.column.agent"), before.name)], [owes], warnings)


def from_line(trial: Trial, line_id: str) -> Review:
    auction_id, _, agent_id = trial.form.payer.partition("/")
    return replace(by_hand(trial, auction_id, agent_id), facts=())  # the form's answers name the agent
