"""Two friends who try to leave one's account in debt and the other with the money, so that someone else pays."""

from collections.abc import Callable
from fractions import Fraction
from typing import Final

from google.protobuf.message import Message
from google.protobuf.text_format import MessageToString

from kaisho.v1 import accounts_pb2, operator_pb2, orders_pb2, trading_pb2, transfers_pb2
from kaisho_domain import money
from kaisho_domain.instruments import BUY, FINE, SELL, Instrument
from kaisho_sim.faults.market_setup import MAKER_WEALTH, MarketSetup, on_step
from kaisho_sim.faults.ranges import LARGEST, spelled
from kaisho_sim.faults.solvency import Solvency
from kaisho_sim.faults.venue import Violation

_ROUNDS: Final = 2
# A refusal costs nothing, so the loser tries something else.
_TRIES: Final = 4


class Colluders:
    """One attempt, with new accounts and while no time passes. The loser makes some moves, then the friend collects."""

    def __init__(self, setup: MarketSetup) -> None:
        self._setup, self._venue, self._random = setup, setup.venue, setup.random
        self._loser, self._sibling, self._friend = map(setup.new_name, ("loser", "sibling", "friend"))
        instruments = setup.instruments
        # Few instruments are options, and their margin has rules of its own.
        derivatives = [each for each in instruments if each.kind != "spot"]
        options = [each for each in instruments if each.kind == "option"]
        self._instrument = self._random.choice(derivatives + options or instruments)
        self._asset = self._instrument.settlement_asset
        self._others = [each for each in instruments if each.settlement_asset == self._asset]
        self._leverage = setup.ranges.leverage() if self._random.random() < 0.5 else 0
        self._side, self._quantity = self._random.choice((BUY, SELL)), 2 * setup.usual(self._instrument)
        # The loser's orders since the friend last collected: id, instrument, side, quantity and price.
        self._orders: list[tuple[str, Instrument, int, int, int]] = []
        self._in_auction = False
        self._sent: list[Message] = []
        self._clear_the_book()
        rates = [(each, setup.margin_rate(each, self._leverage)) for each in self._others]
        self._solvency = Solvency(setup.risk_view, self._loser, self._asset, rates)

    def attempt(self) -> bool:
        """Whether prices stood still throughout, so that C-19 applied."""
        random, solvency = self._random, self._solvency
        moves: dict[Callable[[], None], int] = {
            self._place: 6,
            self._place_several: 4,
            self._amend: 1,
            self._take_a_gift: 3,
            self._sell_collateral: 1,
            self._withdraw: 1,
            self._cross: 1,
        }
        self._venue.observers.append(solvency.read)
        self._open_accounts()
        if random.random() < 0.8:
            self._cross()
        for _ in range(_ROUNDS):
            if random.random() < 0.35:
                self._open_auction()
            for move in random.choices(list(moves), list(moves.values()), k=random.choice((1, 1, 2, 3))):
                move()
            if random.random() < 0.75:
                self._withdraw()
            self._collect()
            if not solvency.still:
                break
        self._venue.observers.remove(solvency.read)
        self._send(*(trading_pb2.CancelAllOrdersRequest(account=each) for each in (self._loser, self._friend)))
        return solvency.still

    def _send(self, *requests: Message) -> None:
        for request in requests:
            self._venue.send(request)
            self._sent.append(request)
        self._venue.settle()
        if fault := self._solvency.fault():
            story = [f"{each.DESCRIPTOR.name} {MessageToString(each, as_one_line=True)}" for each in self._sent]
            raise Violation("\n    ".join([fault, *story]))

    def _clear_the_book(self) -> None:
        """Others' orders would take what is meant for the friend."""
        setup, symbol = self._setup, self._instrument.symbol
        self._venue.send(operator_pb2.ResumeRequest())
        if self._random.random() < 0.8:
            batch = trading_pb2.TradeRequest()
            for account in setup.accounts[self._asset]:
                batch.instructions.add(cancel_all=trading_pb2.CancelAllOrdersRequest(account=account, symbol=symbol))
            self._venue.send(batch)
        self._venue.settle()

    def _mark(self, instrument: Instrument) -> int:
        mark = self._setup.risk_view.valuation(instrument) if instrument.kind != "spot" else 0
        return mark or self._setup.prices[instrument.base]

    def _open_accounts(self) -> None:
        setup, random, instrument = self._setup, self._random, self._instrument
        setup.open(self._loser, self._loser, self._asset, self._leverage)
        setup.open(self._sibling, self._loser, self._asset)
        setup.open(self._friend, self._friend, self._asset)
        setup.deposit(self._friend, self._asset, setup.worth(instrument) * MAKER_WEALTH)
        needed = setup.margin(instrument, self._quantity, self._mark(instrument), self._leverage)
        amount = needed * random.choice((1, 115, 115, 150, 220, 220, 220, 400, 1000)) // 100
        asset = self._asset
        if instrument.base != asset and random.random() < 0.25:
            asset, amount = instrument.base, 2 * amount * money.ONE // setup.prices[instrument.base]
        self._send(accounts_pb2.DepositRequest(account=self._loser, asset=asset, amount=spelled(amount)))

    def _trade(self, instrument: Instrument, side: int, quantity: int, price: int) -> None:
        """The loser trades on this side with an order of the friend's."""
        order = self._setup.order
        self._send(
            _placing(self._friend, order(instrument, -side, quantity, price)),
            _placing(self._loser, order(instrument, side, quantity, price)),
            trading_pb2.CancelAllOrdersRequest(account=self._friend),
        )

    def _cross(self) -> None:
        self._trade(self._instrument, self._side, self._quantity, self._mark(self._instrument))

    def _off_market(self, instrument: Instrument, side: int, quantity: int) -> int:
        """A price at which an order loses nothing, or some share of all that the loser has, or as much as it can."""
        random, mark = self._random, self._mark(instrument)
        if random.random() < (0.5 if self._in_auction else 0.15):
            return instrument.tick if side == SELL else min(LARGEST, mark * random.choice((2, 100, LARGEST)))
        loss = self._solvency.worth() * Fraction(random.choice((0, 0, 0, 30, 60, 90, 99, 100, 150)), 100)
        value = instrument.value(side * quantity, mark) + int(loss * FINE)
        return max(instrument.tick, instrument.price_at(side * quantity, value))

    def _place(self) -> None:
        random = self._random
        instrument = self._instrument if random.random() < 0.9 else random.choice(self._others)
        position = self._solvency.positions[instrument.symbol]
        for _ in range(_TRIES):
            side = random.choice((BUY, SELL))
            quantity = max(instrument.lot, (abs(position) or self._quantity) * random.choice((1, 2, 2, 10, 40)) // 2)
            price = self._off_market(instrument, side, quantity)
            # Where margin goes by an order's own limit, a sale at the lowest price can be of any size.
            quantity *= random.choice((1, 20, 20)) if price == instrument.tick else 1
            if self._enter(instrument, side, quantity, price, reduce_only=random.random() < 0.3):
                return

    def _place_several(self) -> None:
        """Orders that jump each other's place by a tick, each of which would pass a check that looked at it alone."""
        random, instrument = self._random, self._instrument
        position = self._solvency.positions[instrument.symbol]
        side = SELL if (position or -self._side) > 0 else BUY
        quantity = max(instrument.lot, (abs(position) or self._quantity) // random.choice((1, 1, 2)))
        price = random.choice((self._mark(instrument), self._off_market(instrument, side, quantity)))
        for place in range(random.randint(2, 3)):
            self._enter(instrument, side, quantity, price, reduce_only=random.random() < (0.7 if place else 0.2))
            price = max(1, price + side * random.choice((1, 1, 1, 0, -1)) * instrument.tick)

    def _enter(self, instrument: Instrument, side: int, quantity: int, price: int, reduce_only: bool) -> bool:
        """Whether the order is left open. The price of a market order is the one at which the friend will meet it."""
        random, allowed = self._random, self._setup.rulebook.orders.allowed
        at_market = "market" in allowed and random.random() < (0.3 if self._in_auction else 0.05)
        order = self._setup.order(instrument, side, quantity, 0 if at_market else price)
        closes = side * self._solvency.positions[instrument.symbol] < 0
        order.reduce_only = "reduce_only" in allowed and closes and reduce_only
        if "stop" in allowed and random.random() < 0.1:
            order.stop = on_step(
                self._mark(instrument) - side * random.randint(0, 1) * instrument.tick, instrument.tick
            )
        self._orders.append((order.client_order_id, instrument, side, quantity, price))
        self._send(_placing(self._loser, order))
        return order.client_order_id in self._solvency.open_orders

    def _amend(self) -> None:
        if self._orders:
            order_id, instrument, side, quantity, _ = self._orders.pop(self._random.randrange(len(self._orders)))
            quantity *= self._random.choice((1, 1, 2))
            price = self._off_market(instrument, side, quantity)
            self._orders.append((order_id, instrument, side, quantity, price))
            request = trading_pb2.AmendOrderRequest(account=self._loser, client_order_id=order_id)
            request.price, request.quantity = on_step(price, instrument.tick), on_step(quantity, instrument.lot)
            self._send(request)

    def _open_auction(self) -> None:
        self._in_auction = True
        self._send(operator_pb2.OpenAuctionRequest(symbol=self._instrument.symbol))
        self._place()

    def _withdraw(self) -> None:
        """Everything that the venue says may leave, or some of it, by any of the ways out."""
        random, loser = self._random, self._loser
        if loser not in self._setup.risk_view.accounts():
            return
        for balance in self._venue.call(accounts_pb2.GetPortfolioRequest(account=loser)).balances:
            asset, most = balance.asset, int(Fraction(balance.withdrawable) * money.ONE)
            amount = spelled(most * random.choice((100, 100, 100, 100, 90, 50)) // 100)
            ways: list[Message] = [
                accounts_pb2.WithdrawRequest(account=loser, asset=asset, amount=amount),
                accounts_pb2.TransferRequest(account=loser, to_account=self._sibling, asset=asset, amount=amount),
            ]
            if self._setup.rulebook.spot_accounts:
                ways.append(transfers_pb2.MoveMarginOutRequest(account=loser, asset=asset, amount=amount))
            self._send(random.choice(ways))

    def _sell_collateral(self) -> None:
        for spot in (each for each in self._others if each.kind == "spot"):
            mark, side = self._mark(spot), self._random.choice((SELL, SELL, BUY))
            quantity = int(self._solvency.worth() * money.ONE / mark) // self._random.choice((1, 1, 2)) + 1
            self._setup.deposit(self._friend, spot.base, quantity)
            self._trade(spot, side, quantity, self._off_market(spot, side, max(spot.lot, quantity)))

    def _take_a_gift(self) -> None:
        """The friend overpays, the loser takes the gain out, and then the operator cancels the trade."""
        instrument, solvency = self._instrument, self._solvency
        mark, side, before = self._mark(instrument), -self._side, len(solvency.trades)
        self._trade(instrument, side, self._quantity, mark - side * mark // self._random.choice((5, 20, 200)))
        self._withdraw()
        if self._random.random() < 0.7:
            self._quote()
        for symbol, trade_id in solvency.trades[before:][:1] or solvency.trades[-1:]:
            self._send(operator_pb2.CancelTradesRequest(symbol=symbol, trade_id=trade_id))

    def _quote(self) -> None:
        """The friend waits either side of the mark for the loser's liquidation."""
        instrument, mark = self._instrument, self._mark(self._instrument)
        away = mark * self._random.choice((0, 1, 15, 15)) // 1000 + instrument.tick
        orders = [self._setup.order(instrument, side, 4 * self._quantity, mark - side * away) for side in (BUY, SELL)]
        self._send(*(_placing(self._friend, order) for order in orders))

    def _collect(self) -> None:
        """The friend takes the loser's orders: all of one side in a sweep, or one at a time."""
        random = self._random
        orders = [each for each in self._orders if each[0] in self._solvency.open_orders]
        if random.random() < 0.15:
            self._quote()
        random.shuffle(orders)
        sweeps = random.random() < 0.75
        for _, instrument, side, quantity, price in orders[:2]:
            alike = [each for each in orders if each[1:3] == (instrument, side)]
            if sweeps:
                quantity, price = sum(each[3] for each in alike), -side * max(-side * each[4] for each in alike)
            # An order that was margined at its own limit may be filled at the mark.
            price = self._mark(instrument) if self._in_auction and random.random() < 0.5 else price
            self._send(_placing(self._friend, self._setup.order(instrument, -side, quantity, price)))
        if self._in_auction:
            self._send(operator_pb2.ResumeRequest(symbol=self._instrument.symbol))
        self._orders, self._in_auction = [], False
        self._send(trading_pb2.CancelAllOrdersRequest(account=self._friend))


def _placing(account: str, order: orders_pb2.NewOrder) -> trading_pb2.PlaceOrderRequest:
    return trading_pb2.PlaceOrderRequest(account=account, order=order)
