"""The papers that pass between an agent and the organiser."""

from collections import defaultdict
from collections.abc import Collection

from daugia.documents.compose import compose
from daugia.documents.dossier import to_pdf
from daugia.documents.people import Receipt, Takings
from daugia.office.casework.agencies import agency_of, find_agent
from daugia.office.casework.cases import in_order
from daugia.office.casework.standing import Standing
from daugia.office.desk.boxes import listed, require_closed
from daugia.office.engine.core import Call, Download
from daugia.office.engine.forms import Nothing
from daugia.office.money.agent_books import all_agent_books
from daugia.office.reports.agents import agent_view
from daugia.records.agency import Agency
from daugia.records.auction import Auction
from daugia.rules.accounts import Account, total
from daugia.rules.ballots import is_late


def box_list(call: Call, form: Nothing, auction_id: str, agent_id: str) -> Download:
    """The serials are those of the list as it was closed, whatever the log has had since."""
    auction = call.auction(auction_id)
    terms, agent = auction.terms, find_agent(call, auction.terms, agent_id)
    box = require_closed(auction, agency_of(call, auction_id, agent_id))
    in_log = {
        ballot.serial: Receipt(each.code, None, ballot.serial, envelope.received, envelope.by_post)
        for each in in_order(call, auction_id)
        for ballot in each.ballots
        if each.agent == agent_id and (envelope := ballot.envelope)
    }
    receipts = (in_log.get(serial) or Receipt("", serial=serial) for serial in listed(call, box))
    lines = [(each, is_late(terms, each.received, by_post=each.by_post)) for each in receipts]
    paper = compose("box_list", terms, sample=call.office.site.demo, agent=agent, box=box, lines=lines)
    return Download(f"{auction_id}-{agent_id}-bang-ke-{box.mark}.pdf", to_pdf(paper))


def agent_statement(call: Call, form: Nothing, auction_id: str, agent_id: str) -> Download:
    auction, view = call.auction(auction_id), agent_view(call, form, auction_id, agent_id)
    paper = compose(
        "agent_statement",
        auction.terms,
        sample=call.office.site.demo,
        agent=auction.terms.agent(agent_id),
        books=view.books,
        passings=view.passings,
        due=view.due,
        transfer_memo=view.memo,
        final=bool(auction.settlement or auction.cancelled),
        issued=call.now.replace(second=0, microsecond=0),
    )
    return Download(f"{auction_id}-{agent_id}-doi-chieu.pdf", to_pdf(paper))


def takings(auction: Auction, found: dict[str, Agency], everybody: Collection[Standing]) -> list[Takings]:
    """For the closing report: each agent, and then the investors who have none."""
    if not found:
        return []
    accounts: defaultdict[str | None, list[Account]] = defaultdict(list)
    for each in everybody:
        accounts[each.registration.agent].append(each.account)
    rest = total(accounts[None])
    return [
        *(
            Takings(
                it.name, it.money_in, it.proceeds, it.forfeits, it.refunded, it.held, it.passed_on, it.owes
            )
            for it in all_agent_books(auction, found, accounts)
        ),
        Takings(None, rest.money_in, rest.proceeds, rest.forfeit, rest.refunded, rest.held),
    ]
