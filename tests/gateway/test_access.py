"""Keys, TLS and the public NATS login, on a venue of real processes."""

import asyncio
import json
import shutil
import subprocess
from unittest.mock import Mock

import grpc
import nats
import pytest
from grpc import StatusCode
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

from gateway.raw_client import RawClient, batch, code_of, connect, order, paused, replica, unique, wait_until
from kaisho.internal import link_pb2, link_pb2_grpc
from kaisho.routes import routes
from kaisho.v1 import accounts_pb2, keys_pb2, trading_pb2, venue_pb2
from kaisho.v1.options_pb2 import SCOPE_OPERATOR
from kaisho_domain.refusals import Malformed
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport import network

pytestmark = pytest.mark.live


def test_a_new_key_and_account_work_at_once_on_another_replica(operator, second_gateway):
    member, key = operator.new_member()
    key.through(second_gateway).do(order(member))
    operator.do(accounts_pb2.OpenAccountRequest(account=f"{member}-2", member=member))
    assert not key.through(second_gateway).call(accounts_pb2.ListBalancesRequest(account=f"{member}-2")).balances


def test_revoking_a_key_ends_its_streams_on_every_replica(operator, second_gateway):
    member, key = operator.new_member()
    elsewhere = key.through(second_gateway)
    streams = [
        elsewhere.begin(trading_pb2.StreamExecutionReportsRequest()),
        key.begin(accounts_pb2.StreamNoticesRequest()),
    ]
    for stream in streams:
        next(stream)
    with elsewhere.trading() as (send, results):
        send(batch([]))
        next(results)
        operator.do(keys_pb2.RevokeKeyRequest(key_id=key.key_id))
        assert code_of(lambda: key.call(order(member))) == StatusCode.UNAUTHENTICATED
        assert [code_of(lambda each=each: list(each)) for each in (*streams, results)] == [
            StatusCode.UNAUTHENTICATED
        ] * 3


def test_a_gateway_that_cannot_read_the_log_stops_serving_until_it_can(venue, operator):
    """It would miss a revocation. Risk is still up, and could answer the query from memory."""
    stream = operator.begin(trading_pb2.StreamExecutionReportsRequest())
    next(stream)
    with paused(venue, "nats"):
        assert code_of(lambda: list(stream)) == StatusCode.UNAVAILABLE
        assert code_of(lambda: operator.call(accounts_pb2.ListAccountsRequest())) == StatusCode.UNAVAILABLE
    wait_until(lambda: code_of(lambda: operator.call(accounts_pb2.ListAccountsRequest())) == StatusCode.OK)
    venue.wait_until_ready()


def test_an_unknown_account_is_denied_in_the_words_used_for_anothers(operator):
    (_, key), (other, _) = operator.new_member(), operator.new_member()
    answers = {key.begin(order(account)).details().replace(account, "?") for account in (other, "nobody")}
    assert len(answers) == 1


def test_a_foreign_account_ends_a_trade_stream_after_the_earlier_results(operator):
    (own, key), (other, _) = operator.new_member(), operator.new_member()
    with key.trading() as (send, results):
        for each in (batch([order(own)], "first"), batch([order(own), order(other)]), batch([order(own)])):
            send(each)
        assert next(results).batch_id == "first"
        assert code_of(lambda: next(results)) == StatusCode.PERMISSION_DENIED
    assert (operator.balance(own).held, operator.balance(other).held) == ("10", "0")


def test_the_operators_log_says_who_asked_for_what_and_what_was_refused(operator, compliance):
    deputy, account = operator.new_key("operator"), unique("account")
    deputy.do(accounts_pb2.OpenAccountRequest(account=account))
    deputy.call(accounts_pb2.WithdrawRequest(account=account, asset="USD", amount="5"))
    deputy.do(venue_pb2.AdvanceClockRequest(by_ns=7))
    found = compliance.call(keys_pb2.ListOperatorActionsRequest(key_id=deputy.key_id)).actions[::-1]
    withdrawal = {"account": account, "asset": "USD", "amount": "5"}
    assert [(each.call, json.loads(each.request), each.refusal.rule) for each in found] == [
        ("OpenAccount", {"account": account}, ""),
        ("Withdraw", withdrawal, ""),
        ("Withdraw", withdrawal, "C-4"),
        ("AdvanceClock", {"by_ns": "7"}, ""),
    ]
    assert found[1].request_id == found[2].request_id


def test_an_operators_call_to_any_service_is_logged(operator):
    deputy = operator.new_key("operator")
    by_owner = {
        route.call.owner: route
        for route in routes().values()
        if SCOPE_OPERATOR in route.call.scopes and not route.read_only and route.call.owner not in ("risk", "gateway")
    }
    for route in by_owner.values():
        code_of(lambda route=route: deputy.call(route.request()))
    logged = {each.call for each in deputy.call(keys_pb2.ListOperatorActionsRequest(key_id=deputy.key_id)).actions}
    assert logged == {route.method.name for route in by_owner.values()} != set()


def test_no_secret_is_written_anywhere_but_its_key_file(venue, operator):
    member, key = operator.new_member()
    key.do(order(member))
    assert code_of(lambda: operator.call(keys_pb2.RevokeKeyRequest(key_id=key.secret))) == StatusCode.INVALID_ARGUMENT
    files = {path: path.read_bytes() for path in venue.folder.path.rglob("*") if path.is_file()}
    assert any(key.key_id.encode() in data for data in files.values())
    secrets = [key.secret, *venue.keys.values()]
    holding = {path.name for path, data in files.items() if any(secret.encode() in data for secret in secrets)}
    assert holding == {"operator.key", "compliance.key"}


def test_health_and_reflection_need_no_key(operator):
    check = health_pb2_grpc.HealthStub(operator.channel).Check(health_pb2.HealthCheckRequest())
    assert check.status == check.SERVING
    reflected = ProtoReflectionDescriptorDatabase(operator.channel)
    public = {route.method.containing_service.full_name for route in routes().values()}
    assert {name for name in reflected.get_services() if name.startswith("kaisho")} == public
    assert reflected.FindFileContainingSymbol("kaisho.v1.TradingService").name == "kaisho/v1/trading.proto"


def test_an_api_key_does_not_open_a_service_behind_the_gateway(venue, operator):
    with connect(venue.addresses["risk"]) as channel:
        wind = link_pb2_grpc.LinkServiceStub(channel).Wind
        assert code_of(lambda: wind(link_pb2.WindRequest(), metadata=operator.metadata())) == StatusCode.UNAUTHENTICATED


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
def test_with_a_certificate_the_gateway_speaks_only_tls(venue, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "cert.pem"
    making = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*making.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    trust = grpc.ssl_channel_credentials(certificate.read_bytes())
    with (
        replica(venue, wait=False, tls_cert=certificate, tls_key=key) as (_, address),
        grpc.secure_channel(address, trust, [("grpc.initial_reconnect_backoff_ms", 100)]) as secure,
        connect(address) as plain,
    ):
        operator, request = RawClient(secure, venue.keys["operator"]), accounts_pb2.ListAccountsRequest()
        wait_until(lambda: code_of(lambda: operator.call(request)) == StatusCode.OK)
        assert code_of(lambda: operator.through(plain).call(request)) == StatusCode.UNAVAILABLE


def test_beyond_loopback_without_tls_or_the_flag_nothing_is_bound():
    server = Mock()
    settings = Settings({}).replacing({"listen": "0.0.0.0:1"})
    with pytest.raises(Malformed, match="--allow-plaintext"):
        network.bind(server, settings)
    assert server.mock_calls == []
    network.bind(server, settings.replacing({"allow_plaintext": "true"}))
    server.add_insecure_port.assert_called_once_with("0.0.0.0:1")


def test_the_market_data_login_hears_the_feed_and_can_do_nothing_else(venue, operator):
    member, key = operator.new_member()

    async def try_everything():
        errors, heard_inside = [], []

        async def note_error(error):
            errors.append(str(error))

        async def note_message(message):
            heard_inside.append(message.subject)

        public = await nats.connect(venue.nats_url, error_cb=note_error)
        inside = await nats.connect(venue.nats.url)
        await inside.subscribe("kaisho.md.forged", cb=note_message)
        await inside.flush()
        feed = await public.subscribe("kaisho.md.>")
        closed = [await public.subscribe(subject) for subject in (">", "kaisho.tail.>", "kaisho.log.>", "_INBOX.>")]
        forged = ("kaisho.md.forged", "kaisho.log.risk", "$JS.API.DIRECT.GET.kaisho-log-risk", "$JS.API.STREAM.NAMES")
        for subject in forged:
            await public.publish(subject, b'{"seq": 1}', reply="kaisho.md.reply")
        await public.flush()
        await asyncio.to_thread(key.do, order(member))
        first = await feed.next_msg(timeout=30)
        await public.flush()
        await inside.flush()
        leaked = sum(each.pending_msgs for each in closed)
        await public.close()
        await inside.close()
        return first.subject, leaked, heard_inside, errors

    subject, leaked, heard_inside, errors = asyncio.run(try_everything())
    assert subject.startswith("kaisho.md.") and subject not in ("kaisho.md.forged", "kaisho.md.reply")
    assert (leaked, heard_inside) == (0, [])
    assert sum("permissions violation" in error for error in errors) == 8
