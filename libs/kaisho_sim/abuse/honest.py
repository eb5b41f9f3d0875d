"""Honest traders. Several do, for good reasons, part of what an abuser does."""

import math

from kaisho.v1.orders_pb2 import SELF_TRADE_PREVENTION_NONE
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.money import ONE
from kaisho_domain.times import SECOND
from kaisho_sim.abuse.session import BASIS_POINT, Actor, Placed, Session

_CLIENTS = "abcd"


def populate(session: Session) -> None:
    dice = session.dice
    session.start(_outside_market(session))
    session.institutions += [_with_a_past(session, session.account(), 8) for _ in range(4)]
    session.start(market_maker(session, dice.parameter(0.2, 0.8)))
    for _ in range(dice.count(2, 3)):
        session.start(market_maker(session, dice.parameter(2, 6)))
    session.start(_deep_liquidity(session))
    crowd = [session.account() for _ in range(dice.count(15, 45))]
    session.start(_takers(session, crowd), 2)
    session.start(_patient_traders(session, crowd), 2)
    for _ in range(2):
        session.start(_block_trader(session, _with_a_past(session, session.account(), 5)), dice.uniform(5, 120))
        session.start(_twap_trader(session, _with_a_past(session, session.account(), 8)), dice.uniform(5, 60))
        member = session.name()
        pooled = session.account(member=member)
        for client in _CLIENTS:
            _with_a_past(session, pooled, 4, client)
        session.start(_broker(session, member, pooled), 5)
    session.start(small_trades(session, session.account(desk=True), 25), 5)
    for side in (BUY, SELL, BUY, SELL):
        session.start(_overextended(session, side), dice.uniform(10, 400))
    if dice.rough:
        session.start(_shocks(session))
        for _ in range(2):
            session.start(_block_trader(session, _with_a_past(session, session.account(), 5)), dice.uniform(5, 120))


def _with_a_past(session: Session, account: str, most: float, client: str = "") -> str:
    """Most who trade in size have done so before. One in ten is new to the venue."""
    if session.dice.random() < 0.9:
        side, size = session.dice.side(), session.dice.uniform(most / 2, most)
        session.place(session.account(), -side, size, session.mid)
        session.place(account, side, size, session.mid, client=client)
    return account


def small_size(session: Session) -> float:
    return min(1.5, session.dice.lognormvariate(math.log(0.08), 0.9))


def small_trades(session: Session, account: str, mean_pause_s: float) -> Actor:
    while True:
        yield session.dice.expovariate(1 / mean_pause_s)
        session.take(account, session.dice.side(), small_size(session))


def _outside_market(session: Session) -> Actor:
    volatility = session.dice.parameter(0.4, 1.6) * BASIS_POINT
    while True:
        for _ in range(5):
            session.fair *= math.exp(session.dice.gauss(0, volatility))
            session.pressure *= 0.997
            yield 1
        session.publish_index()


def _shocks(session: Session) -> Actor:
    while True:
        yield session.dice.expovariate(1 / 60)
        session.fair *= math.exp(session.dice.gauss(0, 10 * BASIS_POINT))


def market_maker(session: Session, pause_s: float) -> Actor:
    """It leans against its inventory, and now and then pulls one side or both."""
    dice, account = session.dice, session.account()
    size, half_spread, levels = dice.parameter(0.2, 0.7), dice.parameter(1.5, 4) * BASIS_POINT, dice.count(2, 4)
    session.makers.add(account)
    quotes: dict[tuple[int, int], tuple[Placed, float]] = {}
    while True:
        inventory = max(-0.5, min(0.5, session.positions[account] / ONE / 20))
        pulled = dice.choice(((BUY,), (SELL,), (BUY, SELL))) if dice.random() < pause_s / 90 else ()
        # The side that the price is moving away from goes first, so that it does not trade with itself.
        rising = session.mid > sum(price for _, price in quotes.values()) / max(1, len(quotes))
        for side in (SELL, BUY) if rising else (BUY, SELL):
            for level in range(levels):
                price = round(session.mid * (1 - side * (half_spread + 3 * BASIS_POINT * level)))
                placed, quoted = quotes.get((side, level), (None, 0))
                if placed not in session.working:
                    placed = None
                if side in pulled:
                    if placed:
                        session.cancel(placed)
                    continue
                if placed is None:
                    placed = session.place(account, side, size * (1 - side * inventory), price)
                elif price != quoted:
                    session.amend(placed, price)
                quotes[side, level] = (placed, price)
        yield pause_s * (3 if pulled else 1)


def _deep_liquidity(session: Session) -> Actor:
    account = session.account()
    while True:
        ladder = [
            session.place(account, side, session.dice.uniform(0.8, 2), session.mid * (1 - side * away * BASIS_POINT))
            for side in (BUY, SELL)
            for away in (20, 35, 55, 90, 150)
        ]
        yield 15
        for placed in ladder:
            session.cancel(placed)


def _takers(session: Session, crowd: list[str]) -> Actor:
    """They follow the price a little, which is what ignition and spoofing count on."""
    dice, rate = session.dice, session.dice.parameter(0.25, 0.7)
    while True:
        before = session.mid
        yield dice.expovariate(rate)
        side = (BUY if session.mid > before else SELL) if dice.random() < 0.3 else dice.side()
        session.take(dice.choice(crowd), side, small_size(session))


def _patient_traders(session: Session, crowd: list[str]) -> Actor:
    """Their limit orders, a few of them large, are mostly cancelled unfilled."""
    dice = session.dice
    while True:
        side, size = dice.side(), small_size(session) * (20 if dice.random() < 0.04 else 2)
        price = session.mid * (1 - side * dice.uniform(1, 30) * BASIS_POINT)
        session.start(_cancel(session, session.place(dice.choice(crowd), side, size, price)), dice.expovariate(1 / 30))
        yield dice.expovariate(0.3)


def _cancel(session: Session, placed: Placed) -> Actor:
    session.cancel(placed)
    yield 0


def _block_trader(session: Session, account: str) -> Actor:
    """It works a block in a few orders, which moves the price, and some minutes later another, either way."""
    dice = session.dice
    while True:
        side = dice.side()
        for size in dice.split(dice.parameter(1, 5), dice.randint(1, 4)):
            session.take(account, side, size)
            yield dice.uniform(2, 15)
        yield dice.uniform(90, 360)


def _twap_trader(session: Session, account: str) -> Actor:
    dice = session.dice
    while True:
        duration_s = round(dice.parameter(180, 600))
        session.place(account, dice.side(), dice.parameter(2, 8), 0, twap_ns=duration_s * SECOND)
        yield duration_s + dice.uniform(5, 60)


def _broker(session: Session, member: str, pooled: str) -> Actor:
    """It trades for itself without regard to its clients, whose orders it sometimes crosses."""
    dice = session.dice
    session.start(small_trades(session, session.account(member=member), dice.parameter(15, 45)))
    while True:
        yield dice.expovariate(1 / 20)
        side, (one, other) = dice.side(), dice.sample(_CLIENTS, 2)
        size = small_size(session) * (15 if dice.random() < 0.1 else 1)
        if dice.random() < 0.15:
            price = (session.touch(BUY) + session.touch(SELL)) / 2
            session.place(pooled, -side, size, price, client=other)
        session.take(pooled, side, min(size, 4), client=one, self_trade_prevention=SELF_TRADE_PREVENTION_NONE)


def _overextended(session: Session, side: int) -> Actor:
    """Its margin will not bear the session's news going against it."""
    size = session.dice.uniform(0.5, 1.2)
    session.take(session.account(cash=size * session.mid * 0.019), side, size)
    yield 0
