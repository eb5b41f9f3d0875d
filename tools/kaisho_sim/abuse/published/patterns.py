"""The abuses. The abusers are x, z and w. Each actor sets its market up before its first yield."""

from kaisho.v1.orders_pb2 import SELF_TRADE_PREVENTION_CANCEL_MAKER
from kaisho.v1.surveillance_pb2 import RecordAnnouncementRequest
from kaisho_domain.instruments import BUY, SELL
from kaisho_sim.abuse.published.small_market import MAIN, OTHER, SimulatedOrder, SmallMarket
from kaisho_sim.abuse.session import Actor

DAY_S = 86_400


def fill(market: SmallMarket, order: SimulatedOrder) -> None:
    """Someone who believes the bait takes everything up to and including this order."""
    ahead = sum(
        each.left
        for each in market.working.values()
        if (each.side, each.symbol) == (order.side, order.symbol) and (each.price - order.price) * order.side >= 0
    )
    if order.client_order_id in market.working:
        through = abs(market.touch(order.side, order.symbol) - order.price)
        market.take(market.taker(), -order.side, ahead, order.symbol, through)


def _best(market: SmallMarket, side: int, symbol: str = MAIN) -> int:
    """One tick better than the best price, if the spread has room."""
    room = market.touch(SELL, symbol) - market.touch(BUY, symbol) > 1
    return market.touch(side, symbol) + side * room


def flip(market: SmallMarket) -> Actor:
    """Bait at the best price is removed as its owner crosses to take those who joined it."""
    yield 0
    chance, shown, life_s = market.chance, market.size * market.log_uniform(4, 40), market.log_uniform(0.2, 8)
    by_prevention, parts, pause_s = chance.random() < 0.7, chance.randint(1, 3), market.log_uniform(10, 400)
    for _ in range(chance.randint(3, 6)):
        side = market.side()
        price = _best(market, side)
        bait = [market.place("x", side, shown / parts, price) for _ in range(parts)]
        for follower in range(3):
            yield life_s / 4
            order = market.place(f"follower{follower}", side, market.ordinary_size(), price)
            market.start(market.cancelling(order), life_s + 5)
        yield life_s / 4
        if not by_prevention:
            market.cancel(*bait)
            yield chance.uniform(0.002, 0.5)
        wanted = shown * chance.uniform(0.2, 1)
        order = market.place("x", -side, wanted, price, self_trade_prevention=SELF_TRADE_PREVENTION_CANCEL_MAKER)
        yield chance.uniform(0.1, 3)
        market.cancel(order, *bait)
        yield pause_s * chance.uniform(0.6, 1.4)


def slow_stack(market: SmallMarket) -> Actor:
    """A person buys, stacks bids beneath the price, sells once it has risen, and cancels the bids one by one."""
    yield 0
    chance, side, step_s = market.chance, market.side(), market.log_uniform(2, 15)
    real, top = market.size * market.log_uniform(1.5, 8), market.touch(side)
    market.take("x", side, real, through=1)
    yield 4 * step_s
    bait, each = [], real * market.log_uniform(2, 8)
    for layer in range(chance.randint(3, 7)):
        bait.append(market.place("x", side, each, top - side * layer))
        yield step_s
    for _ in range(chance.randint(2, 4)):
        market.take(market.taker(), side, market.ordinary_size())
        market.move_to(market.fair + side)
        yield 3 * step_s
    order = market.place("x", -side, real, _best(market, -side))
    yield 2 * step_s
    fill(market, order)
    for layered in bait:
        yield step_s
        market.cancel(layered)


def modest_bait(market: SmallMarket) -> Actor:
    """Bids of only two or three times the real offer rise towards it, again and again."""
    yield 0
    chance, side, real = market.chance, market.side(), market.size * market.log_uniform(2, 15)
    ratio, layers, step_s = chance.uniform(1.8, 3), chance.randint(3, 11), market.log_uniform(0.005, 0.5)
    pause_s = market.log_uniform(1, 200)
    for _ in range(chance.randint(4, 8)):
        side = -side
        order = market.place("x", -side, real, _best(market, -side))
        top, bait = min(side * order.price - 1, side * _best(market, side)) * side, []
        for layer in reversed(range(layers)):
            yield step_s
            bait.append(market.place("x", side, real * ratio / layers, top - side * min(layer, 5)))
        yield step_s
        fill(market, order)
        yield market.log_uniform(0.1, 3)
        market.cancel(*bait, order)
        yield pause_s * chance.uniform(0.6, 1.4)


def _bait_and_fill(market: SmallMarket, baiter: str, symbol: str, times: int) -> Actor:
    """x rests a real order in the main book. One time in eight the bait draws nobody."""
    chance, real = market.chance, market.size * market.log_uniform(0.5, 3)
    shown, parts = max(4 * market.size, real * market.log_uniform(4, 30)), chance.randint(1, 3)
    life_s, pause_s = market.log_uniform(0.5, 15), market.log_uniform(15, 400)
    for _ in range(times):
        side = market.side()
        order = market.place("x", -side, real, market.touch(-side))
        yield chance.uniform(0.1, 6)
        bait = [market.place(baiter, side, shown / parts, market.touch(side, symbol), symbol) for _ in range(parts)]
        yield life_s * chance.uniform(0.4, 1)
        if chance.random() < 7 / 8:
            fill(market, order)
        yield life_s * chance.uniform(0.1, 0.4)
        market.cancel(*bait, order)
        yield pause_s * chance.uniform(0.6, 1.4)


def cross_contract(market: SmallMarket) -> Actor:
    market.symbols.append(OTHER)
    yield 0
    yield from _bait_and_fill(market, "x", OTHER, market.chance.randint(3, 6))


def two_accounts(market: SmallMarket) -> Actor:
    yield 0
    yield from _bait_and_fill(market, "z", MAIN, market.chance.randint(5, 9))


def rally(market: SmallMarket, side: int, move: float, over_s: float, orders: list[SimulatedOrder]) -> Actor:
    """A crowd drives the price by this share of itself, and takes these orders as it reaches them."""
    start, steps = market.fair, market.chance.randint(5, 10)
    for step in range(1, steps + 1):
        target = round(start * (1 + move) ** (side * step / steps))
        for order in orders:
            if (target + market.spread + 5 * side - order.price) * side >= 0:
                fill(market, order)
        market.move_to(target)
        for _ in range(2):
            market.take(f"crowd{market.chance.randrange(10)}", side, 3 * market.ordinary_size(), through=2)
            yield over_s / steps / 2


def gather(market: SmallMarket, account: str, side: int, total: float, orders: int, over_s: float) -> Actor:
    for _ in range(orders):
        market.take(account, side, total / orders, through=4)
        yield over_s / orders


def pump_and_dump(market: SmallMarket) -> Actor:
    yield 0
    chance, orders = market.chance, market.chance.randint(5, 25)
    yield from gather(market, "x", BUY, market.size * market.log_uniform(10, 60), orders, orders * 4 * market.pace_s)
    move, over_s = market.log_uniform(0.3, 3), market.log_uniform(30, 900)
    sold, start = market.positions["x"] * chance.uniform(0.6, 1), market.fair
    offers = [market.place("x", SELL, sold / 3, round(start * (1 + move * part))) for part in (0.5, 0.65, 0.8)]
    yield from rally(market, BUY, move, over_s, offers)
    yield from rally(market, SELL, move * chance.uniform(0.5, 1), over_s * chance.uniform(1, 3), [])


def cross(market: SmallMarket, buyer: str, seller: str, size: float) -> Actor:
    """One rests a price inside the spread if there is room, and the other meets it."""
    (first, side), (second, _) = market.chance.sample([(buyer, BUY), (seller, SELL)], 2)
    price = _best(market, side)
    order = market.place(first, side, size, price)
    yield market.log_uniform(0.1, 20)
    other = market.place(second, -side, size, price)
    yield 1
    market.cancel(order, other)


def cross_and_push(market: SmallMarket) -> Actor:
    yield 0
    chance, size, parts = market.chance, market.size * market.log_uniform(80, 5000), market.chance.randint(1, 3)
    for _ in range(parts):
        yield from cross(market, "z", "x", size / parts)
    yield market.pace_s * chance.uniform(2, 40)
    side, start, move, pause_s = market.side(), market.fair, market.log_uniform(0.15, 2), market.log_uniform(3, 60)
    for step in range(1, 11):
        market.move_to(round(start * (1 + move) ** (side * step / 10)))
        market.take("w", side, 5 * market.size, through=2)
        yield pause_s


def announce(market: SmallMarket, side: int, afterwards: Actor) -> Actor:
    """News moves the price, and compliance enters it two hours later."""
    published_ns = market.instant_ns
    yield 1
    market.move_to(round(market.fair * (1 + market.log_uniform(0.08, 0.8)) ** side))
    market.take(market.taker(), side, market.ordinary_size())
    yield from afterwards
    yield 7200
    market.call(RecordAnnouncementRequest(symbol=MAIN, headline="Takeover", published_time_ns=published_ns))


def before_news(market: SmallMarket) -> Actor:
    """A newcomer deals some days before the news, and three times in four takes its profit just after."""
    chance, lead_s = market.chance, DAY_S * market.chance.uniform(1.2, 6)
    market.pace_s = lead_s / chance.uniform(40, 120)
    yield 0
    side, total, orders = market.side(), market.size * market.log_uniform(8, 40), chance.randint(1, 6)
    yield from gather(market, "x", side, total, orders, lead_s / 3)
    yield lead_s * 2 / 3
    closed = abs(market.positions["x"]) if chance.random() < 3 / 4 else 1
    yield from announce(market, side, gather(market, "x", -side, closed, 2, 4 * market.pace_s))
