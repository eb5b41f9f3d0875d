"""Honest traders. Several do, for good reasons, part of what an abuser does."""

import math

from kaisho.v1.orders_pb2 import SELF_TRADE_PREVENTION_NONE
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.money import ONE
from kaisho_domain.times import SECOND
from kaisho_sim.abuse.session import BASIS_POINT, Actor, Placed, Session

_CLIENTS = "abcd"


def populate(session: Session) -> None:
    sampler = session.sampler
    session.start(_outside_market(session))
    session.institutions += [_with_history(session, session.account(), 8) for _ in range(4)]
    session.start(market_maker(session, sampler.parameter(0.2, 0.8)))
    for _ in range(sampler.count(2, 3)):
        session.start(market_maker(session, sampler.parameter(2, 6)))
    session.start(_deep_liquidity(session))
    crowd = [session.account() for _ in range(sampler.count(15, 45))]
    session.start(_takers(session, crowd), 2)
    session.start(_patient_traders(session, crowd), 2)
    for _ in range(2):
        session.start(_block_trader(session, _with_history(session, session.account(), 5)), sampler.uniform(5, 120))
        session.start(_twap_trader(session, _with_history(session, session.account(), 8)), sampler.uniform(5, 60))
        member = session.name()
        pooled = session.account(member=member)
        for client in _CLIENTS:
            _with_history(session, pooled, 4, client)
        session.start(_broker(session, member, pooled), 5)
    session.start(small_trades(session, session.account(desk=True), 25), 5)
    for side in (BUY, SELL, BUY, SELL):
        session.start(_overextended(session, side), sampler.uniform(10, 400))
    if sampler.stressed:
        session.start(_shocks(session))
        for _ in range(2):
            session.start(_block_trader(session, _with_history(session, session.account(), 5)), sampler.uniform(5, 120))


def _with_history(session: Session, account: str, most: float, client: str = "") -> str:
    """Most who trade in size have done so before. One in ten is new to the venue."""
    if session.sampler.random() < 0.9:
        side, size = session.sampler.side(), session.sampler.uniform(most / 2, most)
        session.place(session.account(), -side, size, session.mid)
        session.place(account, side, size, session.mid, client=client)
    return account


def small_size(session: Session) -> float:
    return min(1.5, session.sampler.lognormvariate(math.log(0.08), 0.9))


def small_trades(session: Session, account: str, mean_pause_s: float) -> Actor:
    while True:
        yield session.sampler.expovariate(1 / mean_pause_s)
        session.take(account, session.sampler.side(), small_size(session))


def _outside_market(session: Session) -> Actor:
    volatility = session.sampler.parameter(0.4, 1.6) * BASIS_POINT
    while True:
        for _ in range(5):
            session.fair *= math.exp(session.sampler.gauss(0, volatility))
            session.pressure *= 0.997
            yield 1
        session.publish_index()


def _shocks(session: Session) -> Actor:
    while True:
        yield session.sampler.expovariate(1 / 60)
        session.fair *= math.exp(session.sampler.gauss(0, 10 * BASIS_POINT))


def market_maker(session: Session, pause_s: float) -> Actor:
    """It leans against its inventory, and now and then pulls one side or both."""
    sampler, account = session.sampler, session.account()
    size, half_spread, levels = (
        sampler.parameter(0.2, 0.7),
        sampler.parameter(1.5, 4) * BASIS_POINT,
        sampler.count(2, 4),
    )
    session.makers.add(account)
    quotes: dict[tuple[int, int], tuple[Placed, float]] = {}
    while True:
        inventory = max(-0.5, min(0.5, session.positions[account] / ONE / 20))
        pulled = sampler.choice(((BUY,), (SELL,), (BUY, SELL))) if sampler.random() < pause_s / 90 else ()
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
            session.place(account, side, session.sampler.uniform(0.8, 2), session.mid * (1 - side * away * BASIS_POINT))
            for side in (BUY, SELL)
            for away in (20, 35, 55, 90, 150)
        ]
        yield 15
        for placed in ladder:
            session.cancel(placed)


def _takers(session: Session, crowd: list[str]) -> Actor:
    """They follow the price a little, which is what ignition and spoofing count on."""
    sampler, rate = session.sampler, session.sampler.parameter(0.25, 0.7)
    while True:
        before = session.mid
        yield sampler.expovariate(rate)
        side = (BUY if session.mid > before else SELL) if sampler.random() < 0.3 else sampler.side()
        session.take(sampler.choice(crowd), side, small_size(session))


def _patient_traders(session: Session, crowd: list[str]) -> Actor:
    """Their limit orders, a few of them large, are mostly cancelled unfilled."""
    sampler = session.sampler
    while True:
        side, size = sampler.side(), small_size(session) * (20 if sampler.random() < 0.04 else 2)
        price = session.mid * (1 - side * sampler.uniform(1, 30) * BASIS_POINT)
        session.start(
            _cancel(session, session.place(sampler.choice(crowd), side, size, price)), sampler.expovariate(1 / 30)
        )
        yield sampler.expovariate(0.3)


def _cancel(session: Session, placed: Placed) -> Actor:
    session.cancel(placed)
    yield 0


def _block_trader(session: Session, account: str) -> Actor:
    """It works a block in a few orders, which moves the price, and some minutes later another, either way."""
    sampler = session.sampler
    while True:
        side = sampler.side()
        for size in sampler.split(sampler.parameter(1, 5), sampler.randint(1, 4)):
            session.take(account, side, size)
            yield sampler.uniform(2, 15)
        yield sampler.uniform(90, 360)


def _twap_trader(session: Session, account: str) -> Actor:
    sampler = session.sampler
    while True:
        duration_s = round(sampler.parameter(180, 600))
        session.place(account, sampler.side(), sampler.parameter(2, 8), 0, twap_ns=duration_s * SECOND)
        yield duration_s + sampler.uniform(5, 60)


def _broker(session: Session, member: str, pooled: str) -> Actor:
    """It trades for itself without regard to its clients, whose orders it sometimes crosses."""
    sampler = session.sampler
    session.start(small_trades(session, session.account(member=member), sampler.parameter(15, 45)))
    while True:
        yield sampler.expovariate(1 / 20)
        side, (one, other) = sampler.side(), sampler.sample(_CLIENTS, 2)
        size = small_size(session) * (15 if sampler.random() < 0.1 else 1)
        if sampler.random() < 0.15:
            price = (session.touch(BUY) + session.touch(SELL)) / 2
            session.place(pooled, -side, size, price, client=other)
        session.take(pooled, side, min(size, 4), client=one, self_trade_prevention=SELF_TRADE_PREVENTION_NONE)


def _overextended(session: Session, side: int) -> Actor:
    """Its margin will not bear the session's news going against it."""
    size = session.sampler.uniform(0.5, 1.2)
    session.take(session.account(cash=size * session.mid * 0.019), side, size)
    yield 0
