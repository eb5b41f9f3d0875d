"""History tells an instrument that has none from one that does not exist."""

import pytest

from kaisho.v1 import market_data_pb2, operator_pb2, prices_pb2
from kaisho_domain import times
from kaisho_rulebook.loading import load
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import CallFailed, SimulatedVenue


@pytest.mark.parametrize(
    "kind",
    [
        market_data_pb2.ListTradesRequest,
        market_data_pb2.ListCandlesRequest,
        market_data_pb2.ListPriceHistoryRequest,
        prices_pb2.ListFundingRatesRequest,
    ],
)
def test_a_quiet_instrument_has_an_empty_page_and_a_mistyped_one_is_not_found(kind):
    venue = SimulatedVenue(all_services(), load("basic"), times.parse_instant("2026-03-02T10:00:00Z"))
    venue.call(operator_pb2.AddInstrumentRequest(symbol="A/USD", base="A", tick="1", lot="1"))
    assert venue.call(kind(symbol="A/USD")).ListFields() == []
    with pytest.raises(CallFailed, match="There is no instrument 'A/UDS'") as failure:
        venue.call(kind(symbol="A/UDS"))
    assert failure.value.code == "NOT_FOUND"
