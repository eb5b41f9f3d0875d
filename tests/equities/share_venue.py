"""The whole share venue in one process, with short ways to say what a test does."""

from itertools import count

from kaisho.v1 import accounts_pb2, equities_pb2, ledger_pb2, operator_pb2, trading_pb2, venue_pb2
from kaisho_domain import times, wire
from kaisho_domain.events.risk import Announcement
from kaisho_rulebook.loading import load
from kaisho_runtime.machine import Machine
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue

MONDAY = "2026-03-02T10:00"
ACME = {"base_price": 300, "unit": 100, "listed_shares": 100_000_000, "standardized": True, "loanable": True}


def instant(local_time):
    return times.parse_instant(f"{local_time}+09:00")


def spelled(fields):
    return {name: value if isinstance(value, bool) else str(value) for name, value in fields.items()}


class ShareVenue:
    """Accounts a and b, and the issue ACME. An order's outcome is its status, or the rule that refused it."""

    def __init__(self, start=MONDAY, changes=None, shards=1, **issue):
        self.simulated = SimulatedVenue(all_services(), load("odx-pts", changes=changes), instant(start), shards)
        self.call = self.simulated.call
        self.announcements = []
        self.simulated.observers.append(lambda logged: self.announcements.extend(logged.events((Announcement,))))
        self._ids = count(1)
        for account in "ab":
            self.do(accounts_pb2.OpenAccountRequest(account=account))
        self.list(**ACME | issue)

    def do(self, request):
        response = self.call(request)
        assert not response.HasField("refusal"), response.refusal
        return response

    def list(self, symbol="ACME", **fields):
        self.do(equities_pb2.LoadIssuesRequest(issues=[spelled({"symbol": symbol, **fields})]))

    def load_day(self, symbol="ACME", **fields):
        return self.call(equities_pb2.LoadDayRequest(issues=[spelled({"symbol": symbol, **fields})]))

    def issue(self, symbol="ACME"):
        return self.call(equities_pb2.ListIssuesRequest(symbol=symbol)).issues[0]

    def advance(self, local_time):
        self.do(venue_pb2.AdvanceClockRequest(to_time_ns=instant(local_time)))

    def order(self, side, price, quantity=100, account="a", symbol="ACME", id=None, **options):
        for name, prefix in (("margin", "MARGIN_KIND"), ("capacity", "CAPACITY"), ("time_in_force", "TIME_IN_FORCE")):
            if name in options:
                options[name] = f"{prefix}_{options[name].upper()}"
        self.last_id = id or str(next(self._ids))
        order = {"client_order_id": self.last_id, "symbol": symbol, "side": f"SIDE_{side.upper()}", **options}
        order |= {"price": str(price), "quantity": str(quantity)}
        return self._outcome(self.call(trading_pb2.PlaceOrderRequest(account=account, order=order)))

    def probe(self, side, price, quantity=100, **options):
        """Whether an order is taken ("open") or which rule refuses it, leaving nothing on the book."""
        outcome = self.order(side, price, quantity, **options)
        if outcome == "open":
            self.do(trading_pb2.CancelOrderRequest(account=options.get("account", "a"), client_order_id=self.last_id))
        return outcome

    def amend(self, id, **fields):
        return self._outcome(
            self.call(trading_pb2.AmendOrderRequest(account="a", client_order_id=id, **spelled(fields)))
        )

    def _outcome(self, response):
        self.reason = response.refusal.reason
        return response.refusal.rule or wire.ORDER_STATUS.name(response.order.status)

    def state(self, id, account="a"):
        order = self.call(trading_pb2.GetOrderRequest(account=account, client_order_id=id)).order
        return wire.ORDER_STATUS.name(order.status), order.rule

    def trade(self, price, quantity=100, side="buy", **options):
        """a trades with b; the options are those of a's order."""
        assert self.order("sell" if side == "buy" else "buy", price, quantity, "b") == "open"
        assert self.order(side, price, quantity, **options) == "filled", self.reason

    def bust(self, trade_id):
        self.do(operator_pb2.CancelTradesRequest(symbol="ACME", trade_id=trade_id))

    def balanced(self):
        return self.call(ledger_pb2.AuditRequest()).balanced

    def restart(self):
        """Replace every service with one restored from its snapshot."""
        for machine in self.simulated.machines.values():
            if batch := machine.flush():
                self.simulated.deliver(self.simulated.append(machine, batch))
        self.simulated.settle()
        for log, machine in self.simulated.machines.items():
            if batch := machine.flush():
                self.simulated.append(machine, batch)
            self.simulated.machines[log] = restored = Machine(machine.service, machine.shard)
            restored.restore(machine.snapshot())
