import pytest

from kaisho import Client
from kaisho.v1 import prices_pb2, venue_pb2
from kaisho_cli.main import main
from kaisho_domain import times
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load


@pytest.mark.live
def test_prices_reach_a_user_by_grpc_and_by_command_across_a_crash(capsys):
    """MT-9, MT-10, MT-11, MT-12."""
    start_ns = times.parse_instant("2026-03-27T15:10:00Z")
    with LocalVenue(load("cf-mtf"), manual_clock=True, start_ns=start_ns) as venue:
        key = venue.keys["operator"]

        def command(words):
            assert main([*words.split(), "--address", venue.address, "--key", key]) == 0
            return capsys.readouterr().out

        with Client(venue.address, key) as client:
            price = prices_pb2.OutsidePrice(asset="BTC", value="50000", source="north")
            assert client.call(prices_pb2.SubmitPricesRequest(prices=[price])).accepted == 1
            command("price volatility BTC 0.6")
            command("price reference FI_XBTUSD_260327 50123")
            venue.kill("funding")
            venue.start("funding")
            client.call(venue_pb2.AdvanceClockRequest(by_ns=times.HOUR))
            assert client.call(prices_pb2.GetPricesRequest(symbol="FI_XBTUSD_260327")).final_price == "50123"
        assert "50000" in command("prices PF_XBTUSD")
        assert "north" in command("price sources")
        assert "MT-10" in command("funding list PF_XBTUSD")
