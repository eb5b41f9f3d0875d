import random

import pytest

from funding.scripted import Scripted, units
from kaisho_domain.events.funding import FundingFixed

EXPIRY = "2026-03-03T08:00:00Z"


def story(preset, products, restarting):
    venue, choose = Scripted(preset, "2026-03-02T20:00:00Z"), random.Random(preset)
    for product in products:
        venue.list(product, product, None if product in ("cfd", "perpetual", "linear-perpetual") else EXPIRY)
    if preset == "cf-mtf":
        venue.list("call", "option", EXPIRY, underlying="linear-future", strike=units(1000), right="call")
        venue.price("0.5", "volatility")
    for _ in range(80):
        venue.price(choose.randint(990, 1010), choose.choice("xyz"))
        bid = choose.randint(990, 1010)
        venue.quote(choose.choice(products), bid, choose.choice([0, bid + 2]), bid + 1)
        venue.advance(choose.choice(["0", "2s", "40s", "50m"]))
        if restarting:
            venue.restart()
    return venue


@pytest.mark.parametrize(
    ("preset", "products"),
    [
        ("bitflyer-cfd", ["cfd"]),
        ("ftx-japan", ["quarterly", "perpetual"]),
        ("cf-mtf", ["linear-perpetual", "linear-future"]),
    ],
)
def test_a_restore_after_every_step_changes_no_event(preset, products):
    steady = story(preset, products, restarting=False)
    assert steady.events(FundingFixed)
    assert story(preset, products, restarting=True).events() == steady.events()
