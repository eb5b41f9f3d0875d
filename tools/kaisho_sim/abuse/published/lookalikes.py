"""Honest conduct that shares some signs with an abuse. None of it should raise an alert."""

from kaisho.v1.orders_pb2 import SELF_TRADE_PREVENTION_CANCEL_MAKER
from kaisho_domain.instruments import BUY, SELL
from kaisho_sim.abuse.published.patterns import DAY_S, announce, cross, gather, rally
from kaisho_sim.abuse.published.small_market import OTHER, SimulatedOrder, SmallMarket
from kaisho_sim.abuse.session import Actor


def ordinary_market(market: SmallMarket) -> Actor:
    yield 0
    yield 150 * market.pace_s


def coarse_ticks(market: SmallMarket) -> Actor:
    """One tick is more than the move that ignition and marking look for."""
    market.fair, market.spread, market.pace_s = round(market.log_uniform(100, 600)), 1, market.log_uniform(1.5, 6)
    yield 0
    yield 150 * market.pace_s


def quiet_market(market: SmallMarket) -> Actor:
    """So few lots trade among so few parties that two of them can seem to be passing a position back and forth."""
    market.size, market.pace_s = 2, market.log_uniform(10, 40)
    yield 0
    yield 150 * market.pace_s


def impatient_buyer(market: SmallMarket) -> Actor:
    """It shows large orders briefly, many times, and nobody's trades have anything to do with them."""
    yield 0
    size, life_s = market.size * market.log_uniform(4, 30), market.pace_s * market.log_uniform(0.2, 3)
    for _ in range(15):
        side = market.side()
        order = market.place("fund", side, size, market.touch(side))
        yield life_s
        market.cancel(order)
        yield market.pace_s * market.chance.uniform(1, 8)


def hedger(market: SmallMarket) -> Actor:
    """It works a large order in one book, and sells in the other whatever it has been able to buy."""
    market.symbols.append(OTHER)
    yield 0
    side, size = market.side(), market.size * market.log_uniform(5, 30)
    for _ in range(8):
        order = market.place("fund", side, size, market.touch(side, OTHER), OTHER)
        yield market.pace_s * market.chance.uniform(2, 6)
        if unhedged := side * market.positions["fund"]:
            market.take("fund", -side, unhedged, through=3)
        yield 0.5
        market.cancel(order)
        yield market.pace_s


def large_maker(market: SmallMarket) -> Actor:
    """It quotes both sides in size, leans against its position, and lets new quotes remove its stale ones."""
    yield 0
    size, stp = market.size * market.log_uniform(3, 20), SELF_TRADE_PREVENTION_CANCEL_MAKER
    quotes: dict[int, SimulatedOrder] = {}
    for _ in range(40):
        lean = max(-0.3, min(0.3, market.positions["dealer"] / size))
        for side, price in ((BUY, market.fair), (SELL, market.fair + market.spread)):
            if side in quotes:
                market.cancel(quotes[side])
            quotes[side] = market.place("dealer", side, size * (1 - side * lean), price, self_trade_prevention=stp)
        yield market.pace_s * market.chance.uniform(1, 4)


def block_trade(market: SmallMarket) -> Actor:
    """Two funds cross a block, and the price then moves only as it might on any day."""
    yield 0
    yield from cross(market, "fund", "bank", market.size * market.log_uniform(80, 5000))
    yield 10 * market.pace_s
    yield from rally(market, market.side(), market.log_uniform(0.005, 0.04), 600, [])


def lasting_rally(market: SmallMarket) -> Actor:
    """An investor buys, and takes its profit in a rise that holds."""
    yield 0
    yield from gather(market, "fund", BUY, market.size * market.log_uniform(10, 60), 10, 40 * market.pace_s)
    yield from rally(market, BUY, market.log_uniform(0.2, 1), 600, [])
    yield from gather(market, "fund", SELL, market.positions["fund"], 5, 20 * market.pace_s)


def spike(market: SmallMarket) -> Actor:
    """A rumour lifts the price and dies, and nobody had prepared for it."""
    yield 0
    yield 60 * market.pace_s
    move, over_s = market.log_uniform(0.3, 2), market.log_uniform(60, 900)
    yield from rally(market, BUY, move, over_s, [])
    yield from rally(market, SELL, move, over_s, [])


def surprise_news(market: SmallMarket) -> Actor:
    """Some have bought by luck, a fund deals as it does every day, and some take a profit afterwards."""
    days = market.chance.randint(3, 6)
    market.pace_s = days * DAY_S / market.chance.uniform(40, 120)
    yield 0
    side = market.side()
    for _ in range(days):
        yield from gather(market, "fund", market.side(), 3 * market.size, 2, DAY_S)
    yield from announce(market, side, gather(market, market.taker(), -side, 3 * market.size, 2, 600))
