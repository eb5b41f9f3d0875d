"""What surveillance remembers is bounded."""

from kaisho_surveillance import tape
from kaisho_surveillance.watched import Watched
from surveillance.floor import Floor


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
