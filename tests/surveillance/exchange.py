"""A small venue for surveillance tests to trade on, on the simulator or live."""

import json
from itertools import count

from kaisho.v1 import accounts_pb2, operator_pb2, trading_pb2, venue_pb2
from kaisho.v1.orders_pb2 import NewOrder
from kaisho.v1.surveillance_pb2 import ListAlertsRequest
from kaisho.v1.types_pb2 import SIDE_BUY, SIDE_SELL
from kaisho_domain import times
from kaisho_rulebook.loading import load
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue

START_NS = times.parse_instant("2026-03-02T10:00:00Z")
SYMBOL = "ABC/USD"


def member_rules():
    preset = json.loads(load("cf-mtf"))
    return {table: preset[table] for table in ("calendars", "membership", "sanctions")}


class Exchange:
    """Accounts are opened as they are first used. A negative quantity sells."""

    def __init__(self, venue=None, tick="1", expiry_time_ns=0, **changes):
        self.venue = venue or SimulatedVenue(all_services(), load("basic", changes=changes), START_NS)
        self.accounts = set()
        self._ids = count(1)
        self.call(
            operator_pb2.AddInstrumentRequest(
                symbol=SYMBOL, expiry_time_ns=expiry_time_ns, base="ABC", quote="USD", tick=tick, lot="1"
            )
        )

    def call(self, request):
        response = self.venue.call(request)
        assert not getattr(response, "refusal", None) or not response.HasField("refusal"), response.refusal
        return response

    def open(self, account, assets=("ABC",), **details):
        self.accounts.add(account)
        self.call(accounts_pb2.OpenAccountRequest(account=account, **details))
        for asset in ("USD", *assets):
            self.call(accounts_pb2.DepositRequest(account=account, asset=asset, amount="1000000000"))

    def place(self, account, quantity, price, symbol=SYMBOL, **terms):
        if account not in self.accounts:
            self.open(account)
        terms.setdefault("client_order_id", f"o{next(self._ids)}")
        side = SIDE_BUY if quantity > 0 else SIDE_SELL
        order = NewOrder(symbol=symbol, side=side, quantity=str(abs(quantity)), price=str(price), **terms)
        return self.call(trading_pb2.PlaceOrderRequest(account=account, order=order)).order

    def amend(self, order, **changes):
        changes = {name: str(value) for name, value in changes.items()}
        self.call(
            trading_pb2.AmendOrderRequest(account=order.account, client_order_id=order.client_order_id, **changes)
        )

    def cancel(self, *orders):
        for order in orders:
            self.call(trading_pb2.CancelOrderRequest(account=order.account, client_order_id=order.client_order_id))

    def take(self, account, quantity, price, maker=None, **terms):
        """A trade against `maker`, or a stranger."""
        self.place(maker or f"stranger{next(self._ids)}", -quantity, price, terms.get("symbol", SYMBOL))
        return self.place(account, quantity, price, **terms)

    def wait(self, duration):
        return self.call(venue_pb2.AdvanceClockRequest(by_ns=times.parse_duration(duration))).time_ns

    def alerts(self, **wanted):
        return list(self.call(ListAlertsRequest(**wanted)).alerts)

    def kinds(self):
        return [alert.kind for alert in self.alerts()]
