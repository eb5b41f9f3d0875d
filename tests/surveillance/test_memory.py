"""What surveillance remembers is bounded."""

from kaisho.v1.operator_pb2 import AddInstrumentRequest, RemoveInstrumentRequest
from kaisho_surveillance import order_tracker
from kaisho_surveillance.activity import Activity
from surveillance.exchange import SYMBOL, Exchange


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
