"""A trader who takes all the leverage there is, and a price that then goes the other way."""

from fractions import Fraction

from kaisho.v1 import margin_pb2, trading_pb2
from kaisho_domain import money, times
from kaisho_domain.instruments import BUY, SELL
from kaisho_sim.faults.clock import advance
from kaisho_sim.faults.market_setup import MAKERS, MarketSetup, on_step


def gamble(setup: MarketSetup) -> None:
    """The move takes some share of the margin, or more than all of it, so as to reach every stage of liquidation."""
    venue, random = setup.venue, setup.random
    derivatives = [each for each in setup.instruments if each.kind in ("linear", "inverse")]
    if not derivatives:
        return
    instrument, side = random.choice(derivatives), random.choice((BUY, SELL))
    asset, quantity, price = instrument.settlement_asset, setup.usual(instrument), setup.prices[instrument.base]
    maker, other = random.sample(setup.accounts[asset][:MAKERS], 2)

    def place(account: str, side: int, price: int) -> None:
        order = setup.order(instrument, side, quantity, max(1, price))
        venue.send(trading_pb2.PlaceOrderRequest(account=account, order=order))

    gambler, leverage = setup.new_name("gambler"), random.choice((0, setup.ranges.leverage()))
    rate = min(Fraction(9, 10), setup.margin_rate(instrument, leverage))
    setup.open(gambler, gambler, asset, leverage)
    setup.deposit(gambler, asset, setup.margin(instrument, quantity, price, leverage) * 115 // 100)
    if setup.rulebook.waterfall and random.random() < 0.4:
        venue.send(
            margin_pb2.SetAssignmentRequest(
                account=other, symbol=instrument.symbol, quantity=on_step(quantity, instrument.lot)
            )
        )
    for each in (maker, other):
        venue.send(trading_pb2.CancelAllOrdersRequest(account=each, symbol=instrument.symbol))
    place(maker, -side, price)
    place(gambler, side, price)
    venue.settle()
    gap = money.times_up(price, rate * random.randint(40, 130) / 100)
    # The liquidation may find a buyer at the new price, a little beyond it, or none.
    if random.random() < 0.7:
        place(other, side, price - side * gap * random.choice((100, 100, 105, 130)) // 100)
    setup.move_price(instrument.base, price - side * gap)
    # Where there is no mark, it takes a trade to move the price that positions are valued at.
    if not setup.risk_view.has_mark(instrument.symbol):
        place(other, side, price - side * gap)
        place(maker, -side, price - side * gap)
    advance(venue, random.choice((5, 5, 25)) * times.SECOND)
