from decimal import Decimal

import pytest

from kaisho.v1.accounts_pb2 import GetPortfolioRequest, ListAccountsRequest
from kaisho.v1.ledger_pb2 import AuditRequest
from kaisho.v1.market_data_pb2 import GetBookRequest, GetMarketRequest, ListTradesRequest
from kaisho.v1.operator_pb2 import HaltRequest, OpenAuctionRequest, ResumeRequest
from kaisho.v1.types_pb2 import MARKET_STATE_CONTINUOUS
from kaisho.v1.venue_pb2 import AdvanceClockRequest
from kaisho_domain import times
from kaisho_domain.refusals import Malformed
from kaisho_rulebook.loading import load, presets
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue
from kaisho_traders.traders import MAKER, REVIEW_STEPS, SimulatedTraders

STEP_NS = times.SECOND // 2
# New Year's Eve, in the small hours in Tokyo: every preset that ever closes is closed.
CLOSED = "2026-12-31T04:05:00+09:00"


def start(preset, at="2026-03-02T10:00:00+09:00"):
    return SimulatedVenue(all_services(), load(preset), times.parse_instant(at))


def run(traders, steps):
    for _ in range(steps):
        traders.step(STEP_NS)


def trades(venue, symbol):
    return len(venue.call(ListTradesRequest(symbol=symbol, page_size=1000)).trades)


@pytest.mark.parametrize("preset", presets())
def test_every_preset_gets_an_active_market_even_when_it_starts_closed(preset):
    venue = start(preset, CLOSED)
    traders = SimulatedTraders(venue.call, seed=1)
    run(traders, 40)
    assert traders.markets
    assert traders.refusals == {}
    for market in traders.markets:
        book = venue.call(GetBookRequest(symbol=market.symbol))
        assert book.state == MARKET_STATE_CONTINUOUS
        assert min(len(book.bids), len(book.asks)) >= 10
        assert 1 < Decimal(book.asks[0].price) / Decimal(book.bids[0].price) < Decimal("1.005")
        assert trades(venue, market.symbol) >= 15
    assert venue.call(AuditRequest()).balanced


def test_an_empty_venue_gets_an_instrument_near_100():
    venue = start("basic")
    run(SimulatedTraders(venue.call, seed=1), 5)
    market = venue.call(GetMarketRequest(symbol="ABC/USD"))
    assert (market.instrument.tick, market.instrument.lot) == ("0.01", "1")
    assert 99 < Decimal(market.best.bid) < 101


def test_starting_again_opens_and_funds_nothing_and_leaves_one_ladder():
    """C-11: the same seed must not repeat its order ids."""
    venue = start("basic")
    run(SimulatedTraders(venue.call, seed=1), 10)
    accounts = venue.call(ListAccountsRequest())
    made = []
    again = SimulatedTraders(lambda request: made.append(type(request).__name__) or venue.call(request), seed=1)
    run(again, 10)
    assert venue.call(ListAccountsRequest()) == accounts
    assert not {"OpenAccountRequest", "DepositRequest", "AddInstrumentRequest"} & set(made)
    assert again.refusals == {}
    assert len(venue.call(GetBookRequest(symbol="ABC/USD")).bids) <= 14


@pytest.mark.parametrize("stop", [HaltRequest(), OpenAuctionRequest()])
def test_they_wait_out_a_halt_or_an_auction(stop):
    """C-14."""
    venue = start("basic")
    traders = SimulatedTraders(venue.call, seed=1)
    run(traders, 5)
    venue.call(stop)
    run(traders, 2)
    refused, before = traders.refusals.total(), trades(venue, "ABC/USD")
    run(traders, 10)
    assert traders.refusals.total() == refused
    venue.call(ResumeRequest())
    run(traders, 10)
    assert trades(venue, "ABC/USD") > before


def test_they_move_on_when_their_contracts_expire():
    venue = start("cf-mtf")
    traders = SimulatedTraders(venue.call, seed=1)
    run(traders, 2)
    before = {market.symbol for market in traders.markets}
    venue.call(AdvanceClockRequest(by_ns=27 * times.DAY))
    run(traders, REVIEW_STEPS + 10)
    successors = {market.symbol for market in traders.markets} - before
    assert len(successors) == 2
    assert all(trades(venue, symbol) for symbol in successors)


def test_speculators_hold_opposite_positions_on_margin():
    venue = start("bitflyer-cfd")
    run(SimulatedTraders(venue.call, seed=1), 60)
    bull, bear = (venue.call(GetPortfolioRequest(account=name)).positions[0] for name in ("sim-bull", "sim-bear"))
    assert Decimal(bull.quantity) > 0 > Decimal(bear.quantity)
    assert venue.call(GetPortfolioRequest(account=MAKER)).positions


def test_only_the_named_instruments_are_traded_and_an_unknown_one_is_refused():
    venue = start("ftx-japan")
    run(SimulatedTraders(venue.call, ["DOGE/JPY"], seed=1), 10)
    assert (trades(venue, "DOGE/JPY") > 0, trades(venue, "BTC/USD")) == (True, 0)
    with pytest.raises(Malformed, match="lists no 'NOPE'"):
        SimulatedTraders(venue.call, ["NOPE"])
