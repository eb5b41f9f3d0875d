"""The real funding service, fed by stand-ins for risk and matching that write whatever events a test gives them."""

from collections import defaultdict
from fractions import Fraction

from kaisho.internal.log_pb2 import Snapshot
from kaisho.v1 import prices_pb2, venue_pb2
from kaisho_domain import money, times
from kaisho_domain.events import funding
from kaisho_domain.events.matching import Quote, StateChanged
from kaisho_domain.events.risk import Listed
from kaisho_domain.instruments import Instrument
from kaisho_funding.service import SERVICE
from kaisho_rulebook.loading import from_json, load
from kaisho_runtime.machine import Machine
from kaisho_runtime.service import Service
from kaisho_sim.venue import SimulatedVenue

EVENTS = (
    funding.IndexChanged,
    funding.SourcePrice,
    funding.MarkChanged,
    funding.FundingFixed,
    funding.FundingDue,
    funding.FundingEstimated,
    funding.FinalPrice,
)
at = times.parse_instant


def units(number):
    return money.parse(str(number))


class Scripted:
    def __init__(self, venue, start, changes=None):
        self._script = defaultdict(list)
        self.rulebook = load(venue, changes=changes)
        services = [self._stand_in("risk", ()), self._stand_in("matching", ("risk",)), SERVICE]
        self.venue = SimulatedVenue(services, self.rulebook, at(start))
        self.call = self.venue.call
        self.records = []
        self.venue.observers.append(lambda logged: logged.log == "funding" and self.records.append(logged))

    def _stand_in(self, name, follows):
        def install(core):
            def speak(_):
                core.emit(self._script[name].pop())

            core.command(venue_pb2.AdvanceClockRequest, speak)

        return Service(name, follows, install)

    def write(self, service, event):
        self._script[service].append(event)
        log = "matching-0" if service == "matching" else service
        self.venue.machines[log].submit(self.venue.envelope(venue_pb2.AdvanceClockRequest()))
        self.venue.settle()
        self.advance("0")

    def list(self, symbol, product, expiry=None, base="BTC", quote=None, **terms):
        rules = from_json(self.rulebook)
        kind, expiry_ns = rules.products[product].kind, at(expiry) if expiry else 0
        instrument = Instrument(
            symbol, product, kind, base, quote or rules.currency, 1, 1, expiry_ns=expiry_ns, **terms
        )
        self.write("risk", Listed(instrument))

    def quote(self, symbol, bid=0, ask=0, last=0):
        """A book deep enough for the impact quantity at its best prices."""
        impacts = [Fraction(units(price)) if price else None for price in (bid, ask)]
        self.write("matching", Quote(symbol, units(bid), units(ask), units(last), *impacts))

    def state(self, symbol, state):
        self.write("matching", StateChanged(symbol, state))

    def price(self, value, source="", asset="BTC"):
        price = prices_pb2.OutsidePrice(asset=asset, value=str(value), source=source)
        return self.call(prices_pb2.SubmitPricesRequest(prices=[price]))

    def advance(self, when):
        if "T" in when:
            response = self.call(venue_pb2.AdvanceClockRequest(to_time_ns=at(when)))
        else:
            response = self.call(venue_pb2.AdvanceClockRequest(by_ns=times.parse_duration(when)))
        assert not response.HasField("refusal")

    def prices(self, symbol):
        return self.call(prices_pb2.GetPricesRequest(symbol=symbol))

    def events(self, *kinds):
        return [event for logged in self.records for event in logged.events(kinds or EVENTS)]

    def next_due(self):
        return self.venue.machines["funding"].next_due()

    def restart(self):
        """Replace funding with one restored from its encoded snapshot."""
        old, new = self.venue.machines["funding"], Machine(SERVICE)
        if batch := old.flush():
            self.venue.deliver(self.venue.append(old, batch))
        new.restore(Snapshot.FromString(old.snapshot().SerializeToString()))
        self.venue.machines["funding"] = new
