"""One machine serves every auction, so a long step in one must hold up no other."""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import count

import pytest

from daugia.web.app import App
from daugia.web.wsgi import Gateway
from tests.support.till import stamp

HUNG_SECONDS = 60


class Interrupted:
    """A table that runs `meanwhile` in the middle of each read."""

    def __init__(self, table, meanwhile):
        self._table, self._meanwhile = table, meanwhile

    def __getattr__(self, name):
        if name in ("get", "page"):
            self._meanwhile()
        return getattr(self._table, name)


def registering(world):
    return world.register


def importing(world):
    """A memo with no reference is compared with every registration."""
    owed, numbers = world.register()["deposit"], count()
    return lambda: world.bank((stamp(world.now), owed, f"dat coc lan {next(numbers)}"))


def counting(world):
    investors = [world.admit(), world.admit()]
    for investor in investors:
        world.hand_in(investor)
    world.key(*((each["code"], world.terms.offer.starting_price, 100) for each in investors))
    return lambda: world.do("preview")


@pytest.mark.parametrize("prepare", [registering, importing, counting])
def test_a_step_finishes_while_another_auctions_is_stopped_at_any_read(make_world, prepare):
    slow, other = make_world(), make_world()
    slow_step, other_step = prepare(slow), prepare(other)
    finished, held_up = [], []

    with ThreadPoolExecutor(1) as thread:

        def meanwhile():
            if not held_up:
                done, waiting = wait([thread.submit(other_step)], HUNG_SECONDS)
                finished.extend(each.result() for each in done)
                held_up.extend(waiting)

        table = Interrupted(slow.store.table, meanwhile)
        slow.office = replace(slow.office, store=replace(slow.store, table=table))
        slow.gateway = Gateway(App(lambda: slow.office))
        slow_step()

    assert not held_up
    assert len(finished) > 1
