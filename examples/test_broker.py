"""A broker's tests against a throwaway venue: `pytest examples/test_broker.py`."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from kaisho_pytest.venue import Venue


@pytest.mark.kaisho("basic", start="2026-03-02T09:00:00Z")
def test_an_order_that_expires_releases_its_funds(kaisho_venue: Venue) -> None:
    kaisho_venue.operator.add_instrument("ABC/USD", base="ABC", tick="0.01", lot=1)
    broker = kaisho_venue.broker("alice", USD=1000)
    noon = datetime(2026, 3, 2, 12, tzinfo=UTC)

    placed = broker.place("alice", "buy", 3, "ABC/USD", price=Decimal("99.95"), expiry_time_ns=noon)
    assert broker.portfolio("alice").balance("USD").held == Decimal("299.85")

    kaisho_venue.advance(timedelta(hours=3))
    assert broker.order("alice", placed.client_order_id).status == "expired"
    assert broker.portfolio("alice").balance("USD").held == 0
