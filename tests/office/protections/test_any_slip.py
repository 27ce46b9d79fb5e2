"""Random steps by random staff at random times. DAUGIA_PLAYS=200 tries more seeds."""

import os

import pytest

from daugia.office.announcing import limits
from daugia.office.auction_day import extension, publication, publication_checks
from daugia.office.auction_day.counted import Verdict
from daugia.office.desk import amend
from daugia.office.money import custody, imports, matching
from tests.office.protections.agents_slips import AgentsPlay
from tests.office.protections.slips import Play

STEPS = 90
# Each guard, what stands in for it, the promise that then breaks, and a seed that shows it.
WITHOUT = {
    "deadlines": (limits, "_brought_forward", lambda *_: (), "nobody forfeits", 8),
    "extension": (
        extension,
        "payment_deadline",
        lambda terms, *_: terms.schedule.payment_closes,
        "forfeits",
        0,
    ),
    "ballots": (amend, "_check_voiding", lambda *_, **__: None, "nobody forfeits", 1),
    "unable": (publication_checks, "unable", lambda _: [], "nobody forfeits", 0),
    "imports": (imports, "unfinished", lambda _: [], "nobody forfeits", 14),
    "preparers": (Verdict, "preparers", lambda _, opening: set(opening.prepared_by), "own work", 0),
    "minutes": (publication, "keep_minutes", lambda *_, **__: "", "without a notice", 3),
}


@pytest.mark.parametrize("seed", range(int(os.environ.get("DAUGIA_PLAYS", "3"))))
@pytest.mark.parametrize("kind", [Play, AgentsPlay])
def test_no_slip_costs_an_investor_money(make_world, kind, seed):
    play = kind(make_world, seed)

    play.run(STEPS)

    assert "publish_result" in play.taken


@pytest.mark.parametrize("guard", WITHOUT)
def test_it_does_without_the_guards(make_world, monkeypatch, guard):
    *replacement, promise, seed = WITHOUT[guard]
    monkeypatch.setattr(*replacement)

    with pytest.raises(AssertionError, match=f"^Broken: .*{promise}"):
        Play(make_world, seed).run(STEPS)


def test_it_sees_money_counted_at_the_wrong_agent(make_world, monkeypatch):
    for module in (matching, custody):
        monkeypatch.setattr(module, "can_hold", lambda *_: True)

    with pytest.raises(AssertionError, match=r"^Broken: .*(balance|what was sent)"):
        AgentsPlay(make_world, 0).run(STEPS)
