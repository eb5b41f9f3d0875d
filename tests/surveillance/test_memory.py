"""What surveillance remembers is bounded."""

from kaisho.v1.operator_pb2 import AddInstrumentRequest, RemoveInstrumentRequest
from kaisho_surveillance import alerts, order_tracker
from kaisho_surveillance.activity import Activity
from kaisho_surveillance.detectors.pump_and_dump import Holdings
from kaisho_surveillance.detectors.spoofing.across_instruments import TradedSymbols
from kaisho_surveillance.detectors.spoofing.across_parties import MAX_SHOWINGS, Showings
from kaisho_surveillance.detectors.spoofing.repeats import MAX_REPEATS, SpoofOccurrences
from kaisho_surveillance.detectors.spoofing.withdrawals import BaitWithdrawals
from surveillance.exchange import SYMBOL, Exchange
from surveillance.test_detectors import with_book
from surveillance.test_scored_patterns import spoof


def parties(exchange):
    return {party for party, _ in exchange.venue.machines["surveillance"].core.keep(Activity).traders}


def test_an_idle_party_is_forgotten_but_never_one_with_an_order():
    exchange = Exchange()
    exchange.cancel(exchange.place("browser", 1, 50))
    exchange.take("dealer", 1, 100, maker="other")
    exchange.place("patient", 1, 50)
    exchange.wait("2h")
    exchange.place("patient", 1, 50)
    assert parties(exchange) == {"dealer", "other", "patient"}
    exchange.wait("15d")
    exchange.place("new", 1, 50)
    assert parties(exchange) == {"patient", "new"}


def test_a_broker_that_names_a_new_client_in_every_order_cannot_fill_memory(monkeypatch):
    monkeypatch.setattr(order_tracker, "MAX_IDLE_TRADERS", 10)
    exchange = Exchange()
    for client in range(100):
        exchange.cancel(exchange.place("broker", 1, 50, client=str(client)))
    assert len(parties(exchange)) <= 2 * 10 + 1


def test_a_delisted_instrument_is_forgotten_with_its_last_party():
    exchange = Exchange()
    exchange.take("dealer", 1, 100)
    exchange.call(AddInstrumentRequest(symbol="NEXT", base="ABC", quote="USD", tick="1", lot="1"))
    exchange.call(RemoveInstrumentRequest(symbol=SYMBOL))
    markets = exchange.venue.machines["surveillance"].core.keep(Activity).markets
    assert SYMBOL in markets
    exchange.wait("15d")
    exchange.call(RemoveInstrumentRequest(symbol="NEXT"))
    assert list(markets) == ["NEXT"]


def test_an_endless_spoofer_takes_bounded_memory_and_none_once_it_is_forgotten():
    exchange = with_book()
    for _ in range(40):
        spoof(exchange)
    keep = exchange.venue.machines["surveillance"].core.keep
    tables = [keep(SpoofOccurrences).by_trader, keep(Showings).by_trader]
    assert [len(each) for table in tables for each in table.values()] == [MAX_REPEATS, MAX_SHOWINGS]
    assert [len(each.evidence) for each in exchange.alerts()] == [alerts.MAX_EVIDENCE]
    exchange.wait("15d")
    exchange.place("new", 1, 50)
    tables += [
        keep(Showings).recent,
        keep(BaitWithdrawals).latest,
        keep(TradedSymbols).by_party,
        keep(Holdings).by_trader,
    ]
    assert not any(tables)


def test_only_so_many_episodes_are_followed(monkeypatch):
    monkeypatch.setattr(alerts, "MAX_EPISODES", 2)
    exchange = with_book()
    for party in "abcd":
        spoof(exchange, party, party)
    assert len(exchange.alerts()) == 4
    assert len(exchange.venue.machines["surveillance"].core.keep(alerts.Episodes).running) == 2
