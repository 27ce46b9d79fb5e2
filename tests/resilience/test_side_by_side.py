"""One machine serves every auction, so a long step in one must hold up no other."""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from itertools import count

import pytest

from daugia.web.app import App
from daugia.web.wsgi import Gateway
from tests.records.copies import Meddled
from tests.support.till import stamp

HUNG_SECONDS = 60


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

        def stopped(read, *where, **how):
            if not held_up:
                done, waiting = wait([thread.submit(other_step)], HUNG_SECONDS)
                finished.extend(each.result() for each in done)
                held_up.extend(waiting)
            return read(*where, **how)

        real = slow.store.table
        table = Meddled(real, get=partial(stopped, real.get), page=partial(stopped, real.page))
        slow.office = replace(slow.office, store=replace(slow.store, table=table))
        slow.gateway = Gateway(App(lambda: slow.office))
        slow_step()

    assert not held_up
    assert len(finished) > 1
