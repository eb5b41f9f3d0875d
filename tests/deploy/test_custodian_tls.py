"""Settlement's connection to a custodian that serves TLS and asks for a token."""

from contextlib import ExitStack, closing, contextmanager

import grpc
import pytest

from deploy.manifests import prepared
from kaisho import Client
from kaisho.custodian.v1 import stand_in_pb2
from kaisho_local import LocalVenue
from kaisho_local.children import Children
from kaisho_local.folder import DataFolder
from kaisho_local.ports import LOOPBACK, Ports
from kaisho_local.venue import KAISHO
from kaisho_rulebook.loading import load
from settlement.test_live_custody import START_NS, CustodyVenue, until

pytestmark = pytest.mark.live

TOKEN = "made-up-custodian-token"
OPTIONS = (("grpc.max_reconnect_backoff_ms", 100), ("grpc.enable_http_proxy", 0))


@contextmanager
def custodian(address, secrets, folder):
    """Yields a channel to it, once it answers."""
    tls = ["--tls-cert", str(secrets / "gateway.pem"), "--tls-key", str(secrets / "gateway-key.pem")]
    trust = grpc.ssl_channel_credentials((secrets / "authority.pem").read_bytes())
    credentials = grpc.composite_channel_credentials(trust, grpc.access_token_call_credentials(TOKEN))
    with DataFolder(folder) as data, closing(Children(data)) as children:
        children.add(
            "custodian", [*KAISHO, "serve", "custodian", "--listen", address, "--custodian-data", str(folder), *tls]
        )
        with grpc.secure_channel(address, credentials, OPTIONS) as channel:
            grpc.channel_ready_future(channel).result(60)
            yield channel


def test_instructions_reach_a_custodian_only_if_the_trusted_authority_signed_its_certificate(monkeypatch, tmp_path):
    trusted, stranger = (prepared(tmp_path / name, "production") / "secrets" for name in ("trusted", "stranger"))
    address = f"{LOOPBACK}:{Ports().any()}"
    for name, value in {"": address, "_TOKEN": TOKEN, "_AUTHORITY": str(trusted / "authority.pem")}.items():
        monkeypatch.setenv(f"KAISHO_CUSTODIAN{name}", value)
    rulebook = load("cf-mtf", changes={"waive_fees": True})
    with ExitStack() as running:
        with custodian(address, stranger, tmp_path / "custodian") as channel:
            local = running.enter_context(LocalVenue(rulebook, manual_clock=True, start_ns=START_NS))
            client = running.enter_context(Client(local.address, local.keys["operator"]))
            venue = CustodyVenue(client, channel)
            venue.do("SubmitPrices", prices=[{"asset": "BTC", "value": "8000"}])
            for account in "abm":
                venue.do("OpenAccount", account=account, margin_currency="BTC")
                venue.do("Deposit", account=account, asset="BTC", amount="10")
            for member in "ab":
                venue.do("SetCustody", member=member, custodian_account=member.upper())
                venue.stand_in.Fund(stand_in_pb2.FundRequest(account=member.upper(), asset="BTC", amount="10"))
            venue.make_three_instructions()
            until(lambda: "answered UNAVAILABLE; instructions queue" in local.children.output("settlement"))
            assert (venue.do("GetCustodyStatus").queued, venue.holdings()["A"]) == (3, 10)

        with custodian(address, trusted, tmp_path / "custodian") as channel:
            venue = CustodyVenue(client, channel)
            venue.finish(3)
            assert venue.holdings()["A"] < 10
