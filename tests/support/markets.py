"""One instrument of each preset, and the few calls that it takes to trade it."""

from decimal import Decimal
from itertools import count

from kaisho.v1 import accounts_pb2, operator_pb2, orders_pb2, prices_pb2, trading_pb2, types_pb2, venue_pb2
from kaisho_domain import times
from support.story import Story

# The symbol, its price, a quantity, and a step of its price.
MARKETS = {
    "basic": ("BTC/USD", 10_000, "1", 1),
    "bitflyer-cfd": ("BTC-CFD/JPY", 10_000_000, "0.1", 100),
    "cf-mtf": ("PF_XBTUSD", 50_000, "0.01", 1),
    "ftx-japan": ("BTC-PERP", 10_000, "0.01", 1),
    "odx-pts": ("ACME", 3000, "100", 1),
}


class Market:
    """It starts on a Thursday, at an hour when every preset is open."""

    def __init__(self, preset, **changes):
        self.symbol, self.price, self.quantity, self.step = MARKETS[preset]
        self.story = Story(preset, self.symbol, "2026-03-05T10:00:10+09:00", fees=True, **changes)
        self.venue, self.call = self.story.venue, self.story.venue.call
        self.rulebook = self.venue.machines["risk"].core.rulebook
        self._ids = count(100_000)
        if self.rulebook.shares:
            self.list_issue(self.symbol)
        if self.symbol == "BTC/USD":
            self.call(operator_pb2.AddInstrumentRequest(symbol=self.symbol, base="BTC", tick="1", lot="0.01"))
        self.feed(self.price)
        self.open("maker")

    def list_issue(self, symbol):
        self.story.play(
            f"[list: {{symbol: {symbol}, base_price: 3000, unit: 100, listed_shares: 100000000, tick_group: other}}]"
        )

    def feed(self, price):
        self.call(prices_pb2.SubmitPricesRequest(prices=[prices_pb2.OutsidePrice(asset="BTC", value=str(price))]))
        self.advance(5 * times.SECOND)

    def advance(self, by_ns):
        self.call(venue_pb2.AdvanceClockRequest(by_ns=by_ns))

    def open(self, account, member=""):
        self.call(accounts_pb2.OpenAccountRequest(account=account, member=member))
        for asset in (self.rulebook.currency, "BTC") if self.symbol == "BTC/USD" else (self.rulebook.currency,):
            self.call(accounts_pb2.DepositRequest(account=account, asset=asset, amount="100000000000"))

    def place(self, account, side, steps=0, **terms):
        """`steps` is the limit's distance from the usual price, or None for a market order."""
        usual = {
            "client_order_id": str(next(self._ids)),
            "symbol": self.symbol,
            "side": types_pb2.SIDE_BUY if side == "buy" else types_pb2.SIDE_SELL,
            "quantity": self.quantity,
            "price": "" if steps is None else str(self.price + steps * self.step),
        }
        return self.call(trading_pb2.PlaceOrderRequest(account=account, order=orders_pb2.NewOrder(**usual | terms)))

    def trade(self, buyer, seller, steps=0, **terms):
        self.place(seller, "sell", steps, **terms)
        response = self.place(buyer, "buy", steps, **terms)
        assert response.order.status == orders_pb2.ORDER_STATUS_FILLED, response
        return response.order

    def deepen(self, **terms):
        """Rest more on both sides than an impact price or a limit that follows depth needs."""
        for side, steps in (("buy", -9), ("sell", 9)):
            response = self.place("maker", side, steps, quantity=str(Decimal(self.quantity) * 100), **terms)
            assert not response.refusal.rule, response

    def amend(self, order, steps):
        price = str(self.price + steps * self.step)
        return self.call(
            trading_pb2.AmendOrderRequest(account=order.account, client_order_id=order.client_order_id, price=price)
        )

    def cancel(self, order):
        return self.call(trading_pb2.CancelOrderRequest(account=order.account, client_order_id=order.client_order_id))
