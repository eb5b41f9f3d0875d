import pytest

from gateway.raw_client import RawClient, connect
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load


@pytest.fixture(scope="package")
def venue():
    rulebook = load("basic", changes={"withdrawals": {"rule": "W-1", "fees": {"AAA": {}}}})
    with LocalVenue(rulebook, manual_clock=True, gateways=2) as running:
        with connect(running.address) as channel:
            RawClient(channel, running.keys["operator"]).list_instrument()
        yield running


@pytest.fixture
def operator(venue):
    with connect(venue.address) as channel:
        yield RawClient(channel, venue.keys["operator"])


@pytest.fixture
def compliance(venue, operator):
    return RawClient(operator.channel, venue.keys["compliance"])


@pytest.fixture
def second_gateway(venue):
    with connect(venue.addresses["gateway.1"]) as channel:
        yield channel
