"""Market data alone, fed with what the other services would write."""

from collections import defaultdict
from itertools import count

from kaisho import subjects
from kaisho.internal.log_pb2 import Request, Snapshot, Step
from kaisho.routes import route_of
from kaisho_domain import money, times
from kaisho_domain.events.matching import StateChanged, TradeCancelled, Traded
from kaisho_domain.events.risk import Configured, Listed
from kaisho_domain.instruments import Instrument
from kaisho_marketdata.publisher import Published
from kaisho_marketdata.service import SERVICE
from kaisho_rulebook.loading import load
from kaisho_runtime import history
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import Machine
from kaisho_sim.venue import CallFailed

SYMBOL = "ABC/USD"


def units(number):
    return money.parse(str(number))


def listed(symbol, kind="spot", base="ABC", quote="USD", name=""):
    return Listed(Instrument(symbol, kind, kind, base, quote, units("0.01"), units(1), name=name))


class Harness:
    """Unless told not to, it is restored from a snapshot after every step, so each test shows that state survives."""

    def __init__(self, venue="basic", start="2026-03-02T10:00:00Z", changes=None, restore=True):
        self.machine = Machine(SERVICE)
        self.now_ns = times.parse_instant(start)
        self.restore = restore
        self.published = []
        self.records = []
        self._rows = defaultdict(dict)
        self._positions = defaultdict(int)
        self._trade_ids = defaultdict(lambda: count(1))
        self.risk(Configured(load(venue, changes=changes), True, 1), listed(SYMBOL))
        self.matching(StateChanged(SYMBOL, "continuous"))

    def risk(self, *events):
        self._write("risk", events)

    def matching(self, *events):
        self._write("matching-0", events)

    def funding(self, *events):
        self._write("funding", events)

    def advance(self, duration):
        self.now_ns += times.parse_duration(duration)
        self.machine.wind(self.now_ns)
        self.run()

    def traded(self, price, quantity, symbol=SYMBOL, kind="continuous", buy=0, sell=0):
        trade_id = next(self._trade_ids[symbol])
        return Traded(symbol, trade_id, kind, units(price), units(quantity), 1, buy, sell, "the-buyer", "the-seller")

    def trade(self, *terms, **more):
        trade = self.traded(*terms, **more)
        self.matching(trade)
        return trade, self.now_ns

    def cancel(self, made, last):
        self.matching(TradeCancelled(*made, units(last), "C-15", "the-buyer mistyped"))

    def sent(self, channel, symbol=SYMBOL):
        wanted = subjects.subject(channel, symbol)
        decode = subjects.CHANNELS[channel].FromString
        return [decode(each.payload) for each in self.published if each.subject == wanted]

    def call(self, request):
        response = route_of(request).response
        if type(request) in SERVICE.histories:
            span = history.remaining(SERVICE.histories[type(request)](request), request)
            rows = sorted(self._rows[span.table, span.owner].items(), reverse=span.newest_first)
            found = [(key, row) for key, row in rows if span.first <= key <= span.last]
            return history.history_page(response, found, history.page_size(request))
        reply = self.machine.ask(Request(type=request.DESCRIPTOR.full_name, payload=request.SerializeToString()))
        if reply.error_code:
            raise CallFailed(reply.error_code, reply.error)
        return response.FromString(reply.payload)

    def offer(self, log, events):
        self._positions[log] += 1
        self.machine.inbox.offer(Logged(log, self._positions[log], [Step(time_ns=self.now_ns)], {}, list(events)))

    def run(self):
        machine = self.machine
        while batch := machine.work(0) or machine.flush():
            machine.commit(machine.position + 1, b"")
            logged = Logged.of("marketdata", machine.position, machine.seal(batch))
            self.records.append(logged)
            self.published += logged.events((Published,))
            for row in SERVICE.projections[0](logged):
                self._rows[row.table, row.owner][row.key] = row.message.SerializeToString()
        if self.restore:
            self.machine = Machine(SERVICE)
            self.machine.restore(Snapshot.FromString(machine.snapshot().SerializeToString()))

    def _write(self, log, events):
        self.offer(log, events)
        self.run()
