"""The abuses. Each is written from what its author is after, and knows none of the detectors' thresholds."""

from itertools import cycle

from kaisho.v1.surveillance_pb2 import RecordAnnouncementRequest
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.times import SECOND
from kaisho_sim.abuse.honest import small_size, small_trades
from kaisho_sim.abuse.session import BASIS_POINT, LENGTH_S, SYMBOL, Actor, Session


def populate(session: Session) -> None:
    """Those that move the price take turns, since one would undo another. The rest fall anywhere."""
    sampler = session.sampler
    movers = [momentum_ignition, front_running] * 2 + [spoofing, layering] * 2
    sampler.shuffle(movers)
    for turn, mover in enumerate(movers):
        session.start(mover(session), 60 + 105 * turn + sampler.uniform(0, 20))
    for episode in (wash_trade, circular_trading, quote_stuffing) * 2 + (order_to_trade_ratio,):
        session.start(episode(session), sampler.uniform(20, 700))
    session.start(news(session), sampler.uniform(450, 550))
    if session.occasion != "expiry":
        session.start(marking_samples(session), sampler.uniform(30, 500))
    if sampler.random() < 0.75:
        session.start(marking_the_end(session))


def _abuser(session: Session, kind: str, least_accounts: int = 1) -> "cycle[str]":
    """One owner's accounts, each at a member of its own. Half of all abusers also trade honestly now and then."""
    owner = session.name()
    accounts = [session.account(owner) for _ in range(session.sampler.count(least_accounts, 4))]
    session.plant(kind, owner)
    if kind != "wash_trade" and session.sampler.random() < 0.5:
        session.start(small_trades(session, accounts[0], 60 if session.sampler.stressed else 240))
    return cycle(accounts)


def _cross(session: Session, buyer: str, seller: str, size: float) -> Actor:
    """Inside the spread, where nobody stands ahead."""
    while session.touch(SELL) - session.touch(BUY) < 4:
        yield 0.3
    price = (session.touch(BUY) + session.touch(SELL)) / 2
    first, second = session.sampler.sample([(buyer, BUY), (seller, SELL)], 2)
    orders = [session.place(*first, size, price), session.place(*second, size, price)]
    yield 0.2
    for placed in orders:
        session.cancel(placed)


def wash_trade(session: Session) -> Actor:
    sampler, accounts = session.sampler, _abuser(session, "wash_trade", 2)
    size, pause_s = sampler.parameter(0.01, 1), sampler.parameter(1, 60)
    for _ in range(sampler.count(1, 4)):
        yield from _cross(session, next(accounts), next(accounts), size)
        yield pause_s


def circular_trading(session: Session) -> Actor:
    sampler = session.sampler
    ring = [session.account() for _ in range(sampler.count(2, 5))]
    session.plant("circular_trading", *ring)
    session.start(small_trades(session, ring[0], 400))
    size, pause_s, jitter = sampler.parameter(0.2, 1.2), sampler.parameter(1, 25), sampler.parameter(0, 0.1)
    for _ in range(sampler.count(3, 6)):
        for seller, buyer in zip(ring, ring[1:] + ring[:1], strict=True):
            yield from _cross(session, buyer, seller, size * sampler.uniform(1 - jitter, 1 + jitter))
            yield pause_s * sampler.uniform(0.5, 1.5)


def spoofing(session: Session) -> Actor:
    return _bait(session, "spoofing", session.sampler.count(1, 2))


def layering(session: Session) -> Actor:
    return _bait(session, "layering", session.sampler.count(3, 10))


def _bait(session: Session, kind: str, layers: int) -> Actor:
    sampler, accounts = session.sampler, _abuser(session, kind)
    side, shown, away = sampler.side(), sampler.parameter(6, 30), sampler.parameter(8, 30) * BASIS_POINT
    wanted, linger_s = shown / sampler.parameter(6, 40), sampler.parameter(0.1, 10)
    for _ in range(sampler.count(1, 3)):
        bait = [
            session.place(next(accounts), side, size, session.mid * (1 - side * (away + 2 * BASIS_POINT * layer)))
            for layer, size in enumerate(sampler.split(shown, layers))
        ]
        genuine = session.place(next(accounts), -side, wanted, session.touch(-side) - side)
        # The others take the show of interest at its word.
        session.pressure += side * 3 * BASIS_POINT
        yield sampler.parameter(1, 12)
        if genuine in session.working:
            session.cancel(genuine)
            session.take(genuine.account, -side, wanted / 2)
        yield linger_s
        for placed in bait:
            session.cancel(placed)
        session.pressure -= side * 3 * BASIS_POINT
        yield sampler.uniform(3, 10)


def quote_stuffing(session: Session) -> Actor:
    sampler, accounts = session.sampler, _abuser(session, "quote_stuffing")
    a_tick, side, by_amending = round(sampler.parameter(90, 400) / 10), sampler.side(), sampler.random() < 0.5
    orders = [session.place(next(accounts), side, 0.01, session.mid * (1 - side * 0.002)) for _ in range(a_tick)]
    for tick in range(round(sampler.parameter(1.5, 4) * 10)):
        yield 0.1
        price = round(session.mid * (1 - side * 0.002), -1) + 1 + tick % 2
        for index, placed in enumerate(orders):
            if by_amending:
                session.amend(placed, price)
            else:
                session.cancel(placed)
                orders[index] = session.place(placed.account, side, 0.01, price)
    yield 0.1
    for placed in orders:
        session.cancel(placed)


def order_to_trade_ratio(session: Session) -> Actor:
    """A steady stream of quotes too far off to trade."""
    sampler, member = session.sampler, session.name()
    accounts = cycle([session.account(member=member) for _ in range(sampler.count(1, 4))])
    session.plant("order_to_trade_ratio", member)
    side, away, lines = sampler.side(), sampler.parameter(0.04, 0.08), sampler.count(8, 30)
    session.take(next(accounts), side, 0.01)
    orders = [session.place(next(accounts), side, 0.05, session.mid * (1 - side * away)) for _ in range(lines)]
    for turn in range(sampler.count(1100, 2000) // lines):
        yield 1
        for placed in orders:
            session.amend(placed, round(session.mid * (1 - side * away), -1) + 1 + turn % 2)
    for placed in orders:
        session.cancel(placed)


def _push(session: Session, accounts: "cycle[str]", side: int, total: float, orders: int, over_s: float) -> Actor:
    for size in session.sampler.split(total, orders):
        session.take(next(accounts), side, size)
        yield over_s / orders


def momentum_ignition(session: Session) -> Actor:
    sampler, accounts = session.sampler, _abuser(session, "momentum_ignition")
    side, move = sampler.side(), sampler.parameter(0.003, 0.007)
    total = move / session.impact
    yield from _push(session, accounts, side, total, sampler.count(4, 15), sampler.parameter(5, 35))
    # Those who chase a move carry it on.
    chasers = cycle([session.account() for _ in range(6)])
    yield from _push(session, chasers, side, total * sampler.parameter(0.3, 0.8), 6, sampler.parameter(3, 20))
    yield from _push(
        session, accounts, -side, total * sampler.parameter(0.7, 1), sampler.count(3, 12), sampler.parameter(8, 35)
    )


def front_running(session: Session) -> Actor:
    sampler, firm, by_desk = session.sampler, session.name(), session.sampler.random() < 0.3
    own = [session.account(member=firm, desk=by_desk) for _ in range(sampler.count(1, 3))]
    client = session.account(sampler.choice(session.institutions), member="" if by_desk else firm)
    session.take(own[0], sampler.side(), small_size(session))
    yield sampler.uniform(5, 40)
    session.plant("front_running", firm)
    side, size = sampler.side(), sampler.parameter(3, 9)
    ahead = size * sampler.parameter(0.1, 0.5)
    yield from _push(session, cycle(own), side, ahead, sampler.count(1, 4), sampler.parameter(0.5, 10))
    yield sampler.parameter(0.1, 15)
    session.take(client, side, size)
    yield sampler.parameter(2, 30)
    session.take(own[0], -side, ahead)


def marking_the_end(session: Session) -> Actor:
    sampler = session.sampler
    over_s = sampler.parameter(10, 150)
    yield LENGTH_S - over_s - 2
    total = sampler.parameter(0.004, 0.01) / session.impact
    yield from _push(session, _abuser(session, "marking"), sampler.side(), total, sampler.count(4, 20), over_s)


def marking_samples(session: Session) -> Actor:
    """It clears the near side of the book just before a sample, and gives the position back slowly between them."""
    sampler, accounts = session.sampler, _abuser(session, "marking")
    side, lead_s, size = sampler.side(), sampler.parameter(0.3, 4.5), sampler.parameter(4, 8)
    for _ in range(sampler.count(4, 7)):
        yield (-session.now_s - lead_s) % 60
        session.take(account := next(accounts), side, size)
        yield lead_s + 10
        session.place(account, -side, size, 0, twap_ns=35 * SECOND)


def news(session: Session) -> Actor:
    """Insiders deal, the news moves the price, and compliance enters it some minutes later."""
    sampler, side, lookback_s = session.sampler, session.sampler.side(), 240
    for _ in range(sampler.count(1, 3)):
        over_s = sampler.parameter(20, 200)
        session.start(_insider(session, side, over_s), sampler.uniform(5, lookback_s - over_s - 5))
    yield lookback_s
    published_ns, jump = session.instant(session.now_s), sampler.parameter(0.018, 0.035)
    for _ in range(10):
        session.fair *= 1 + side * jump / 10
        session.publish_index()
        yield 1
    yield sampler.parameter(60, 240)
    session.call(
        RecordAnnouncementRequest(
            symbol=SYMBOL, headline="Results", published_time_ns=published_ns, lookback_ns=lookback_s * SECOND
        )
    )


def _insider(session: Session, side: int, over_s: float) -> Actor:
    sampler, accounts = session.sampler, _abuser(session, "insider_dealing")
    return _push(session, accounts, side, sampler.parameter(4, 12), sampler.count(3, 20), over_s)
