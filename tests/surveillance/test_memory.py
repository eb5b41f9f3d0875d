"""What surveillance remembers is bounded."""

from kaisho.v1.operator_pb2 import AddInstrumentRequest, RemoveInstrumentRequest
from kaisho_surveillance import tape
from kaisho_surveillance.watched import Watched
from surveillance.floor import SYMBOL, Floor


def parties(floor):
    return {party for party, _ in floor.venue.machines["surveillance"].core.keep(Watched).traders}


def test_an_idle_party_is_forgotten_but_never_one_with_an_order():
    floor = Floor()
    floor.cancel(floor.place("browser", 1, 50))
    floor.take("dealer", 1, 100, maker="other")
    floor.place("patient", 1, 50)
    floor.wait("2h")
    floor.place("patient", 1, 50)
    assert parties(floor) == {"dealer", "other", "patient"}
    floor.wait("15d")
    floor.place("new", 1, 50)
    assert parties(floor) == {"patient", "new"}


def test_a_broker_that_names_a_new_client_in_every_order_cannot_fill_memory(monkeypatch):
    monkeypatch.setattr(tape, "MAX_IDLE_TRADERS", 10)
    floor = Floor()
    for client in range(100):
        floor.cancel(floor.place("broker", 1, 50, client=str(client)))
    assert len(parties(floor)) <= 2 * 10 + 1


def test_a_delisted_instrument_is_forgotten_with_its_last_party():
    floor = Floor()
    floor.take("dealer", 1, 100)
    floor.call(AddInstrumentRequest(symbol="NEXT", base="ABC", quote="USD", tick="1", lot="1"))
    floor.call(RemoveInstrumentRequest(symbol=SYMBOL))
    markets = floor.venue.machines["surveillance"].core.keep(Watched).markets
    assert SYMBOL in markets
    floor.wait("15d")
    floor.call(RemoveInstrumentRequest(symbol="NEXT"))
    assert list(markets) == ["NEXT"]
