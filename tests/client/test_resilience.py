"""The client against gateways that fail on cue."""

import asyncio
import shutil
import socket
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal

import grpc
import pytest

from kaisho import AsyncClient, CallFailed, Client, Refused
from kaisho.routes import routes
from kaisho.v1 import accounts_pb2, trading_pb2, venue_pb2
from kaisho.v1.trading_pb2 import Instruction
from kaisho_cli.main import main

Code = grpc.StatusCode


class Gateway:
    """Applies each batch id once, as a venue does. `faults` are spent one a batch or call, after it is applied."""

    def __init__(self):
        self.faults = []
        self.batches = {}
        self.request_ids = []
        self.resumed_after = []
        self.peers = []
        self.gate = threading.Event()
        self.gate.set()
        self.arrived = threading.Event()

    @property
    def applied(self):
        return [each for batch in self.batches.values() for each in batch]

    def misbehave(self, context):
        self.peers.append(context.peer())
        if self.faults and (code := self.faults.pop(0)):
            context.abort(code, "on cue")

    def Deposit(self, request, context):
        self.request_ids.append(dict(context.invocation_metadata())["kaisho-request-id"])
        self.misbehave(context)
        return accounts_pb2.DepositResponse()

    def AdvanceClock(self, request, context):
        self.request_ids.append((request.by_ns, dict(context.invocation_metadata())["kaisho-request-id"]))
        self.misbehave(context)
        return venue_pb2.AdvanceClockResponse()

    def Trade(self, requests, context):
        for request in requests:
            self.arrived.set()
            self.gate.wait()
            names = [each.cancel.client_order_id for each in request.instructions]
            if "forbidden" in names:
                context.abort(Code.PERMISSION_DENIED, "not yours")
            self.batches.setdefault(request.batch_id, names)
            self.misbehave(context)
            results = [{"refusal": {"rule": "C-3"}} if name == "unknown" else {"filled": "0.1"} for name in names]
            yield trading_pb2.TradeResponse(batch_id=request.batch_id, results=results)

    def StreamExecutionReports(self, request, context):
        after = request.after_sequence if request.HasField("after_sequence") else None
        self.resumed_after.append(after)
        yield trading_pb2.StreamExecutionReportsResponse(sequence=after or 10)
        self.gate.wait()
        for sequence in range((after or 10) + 1, 14):
            self.misbehave(context)
            yield trading_pb2.StreamExecutionReportsResponse(reports=[{"sequence": sequence}], sequence=sequence)
        context.abort(Code.UNAUTHENTICATED, "revoked")

    def service(self, details):
        route = next(each for each in routes().values() if each.path == details.method)
        kinds = (
            "stream" if each else "unary" for each in (route.method.client_streaming, route.method.server_streaming)
        )
        handler = getattr(grpc, "{}_{}_rpc_method_handler".format(*kinds))
        return handler(getattr(self, route.method.name), route.request.FromString, route.response.SerializeToString)


@pytest.fixture
def gateway():
    gateway = Gateway()
    server = grpc.server(ThreadPoolExecutor(8), [gateway])
    gateway.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    yield gateway
    gateway.gate.set()
    server.stop(0).wait()


@pytest.fixture
def client(gateway):
    with Client(gateway.address, "key") as client:
        yield client


@pytest.fixture
def nobody():
    """A port of our own on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def cancels(*names):
    return [Instruction(cancel={"account": "a", "client_order_id": str(name)}) for name in names]


def test_a_command_whose_answer_is_lost_is_sent_again_under_the_same_id(gateway, client):
    gateway.faults = [Code.UNAVAILABLE, Code.RESOURCE_EXHAUSTED]
    client.deposit("a", "USD", 1)
    client.deposit("a", "USD", 1)
    first, second, third, other = gateway.request_ids
    assert first == second == third != other


@pytest.mark.parametrize(("fault", "connections"), [(Code.UNAVAILABLE, 2), (Code.RESOURCE_EXHAUSTED, 1)])
@pytest.mark.parametrize("call", ["deposit", "cancel", "reports"])
def test_a_sole_address_is_dialled_afresh_when_its_gateway_is_unready(gateway, client, call, fault, connections):
    """Behind a load balancer, only a new connection can reach another gateway."""
    gateway.faults = [fault]
    if call == "reports":
        assert client.reports().next(30).sequence == 11
    else:
        getattr(client, call)("a", *{"deposit": ("USD", 1), "cancel": ("1",)}[call])
    assert len(set(gateway.peers[:2])) == connections


def test_a_final_error_is_not_tried_again(gateway, client):
    gateway.faults = [Code.PERMISSION_DENIED]
    with pytest.raises(CallFailed) as failure:
        client.deposit("a", "USD", 1)
    assert (failure.value.code, len(gateway.request_ids)) == (Code.PERMISSION_DENIED, 1)


def test_advancing_the_clock_by_a_duration_is_tried_again_under_one_id(gateway, client):
    gateway.faults = [Code.UNAVAILABLE]
    client.advance(timedelta(microseconds=5))
    first, second = gateway.request_ids
    assert first == second
    assert first[0] == 5000


def test_a_dead_gateway_is_passed_over_for_a_live_one(gateway, nobody):
    with Client([nobody, gateway.address], "key", retry_s=0) as client:
        assert client.cancel("a", "1").filled == Decimal("0.1")
    with Client(f"{nobody}, {gateway.address}", "key", retry_s=0) as client:
        assert client.reports().next(5).sequence == 11


def test_with_no_gateway_every_kind_of_call_fails_at_the_retry_limit(nobody):
    with Client(nobody, "key", retry_s=0.05) as client:
        for call in (lambda: client.deposit("a", "USD", 1), lambda: client.cancel("a", "1"), client.reports):
            with pytest.raises(CallFailed) as failure:
                call()
            assert failure.value.code == Code.UNAVAILABLE


def test_batches_in_flight_when_streams_break_are_applied_once_and_in_order(gateway, client):
    gateway.faults = [None, None, Code.UNAVAILABLE, Code.UNAVAILABLE, None, Code.CANCELLED] * 3
    with client.pipeline(window=4) as pipeline:
        answers = [pipeline.send(cancels(number, -number)) for number in range(1, 21)]
    assert gateway.applied == [str(each) for number in range(1, 21) for each in (number, -number)]
    assert [answer.result(0).batch_id for answer in answers] == list(gateway.batches)
    assert not gateway.faults


def test_a_batch_that_is_turned_away_fails_alone(gateway, client):
    gateway.gate.clear()
    with client.pipeline() as pipeline:
        answers = [pipeline.send(cancels(name)) for name in ("1", "forbidden", "3", "4")]
        gateway.gate.set()
    assert [answer.exception(0) is None for answer in answers] == [True, False, True, True]
    assert gateway.applied == ["1", "3", "4"]


def test_instructions_made_during_a_round_trip_share_the_next_batch(gateway, client):
    gateway.gate.clear()
    outcomes = [client.nowait.cancel("a", "first")]
    assert gateway.arrived.wait(10)
    outcomes += [client.nowait.cancel("a", str(number)) for number in range(700)]
    gateway.gate.set()
    assert [each.result(10).client_order_id for each in outcomes] == gateway.applied
    assert [len(batch) for batch in gateway.batches.values()] == [1, 500, 200]


def test_one_callers_mistake_does_not_fail_the_others_in_its_batch(gateway, client):
    gateway.gate.clear()
    client.nowait.cancel("a", "first")
    assert gateway.arrived.wait(10)
    outcomes = [client.nowait.cancel("a", name) for name in ("1", "forbidden", "unknown", "withdrawn", "5")]
    assert outcomes.pop(3).cancel()
    gateway.gate.set()
    assert [type(each.exception(10)) for each in outcomes] == [type(None), CallFailed, Refused, type(None)]
    assert gateway.applied == ["first", "1", "unknown", "5"]


def test_a_gateway_that_goes_quiet_fails_the_order_at_the_timeout(gateway):
    gateway.gate.clear()
    with Client(gateway.address, "key", timeout_s=0.2) as client, pytest.raises(CallFailed) as failure:
        client.cancel("a", "1")
    assert failure.value.code == Code.DEADLINE_EXCEEDED


def test_closing_waits_for_orders_under_way_and_refuses_new_ones(gateway):
    with Client(gateway.address, "key") as client:
        outcomes = [client.nowait.cancel("a", str(number)) for number in range(50)]
    assert [each.result(0).client_order_id for each in outcomes] == gateway.applied
    for call in (lambda: client.cancel("a", "late"), lambda: client.deposit("a", "USD", 1)):
        with pytest.raises(CallFailed, match="closed"):
            call()


def test_reports_resume_where_they_broke_off_until_the_key_is_revoked(gateway, client):
    gateway.faults = [Code.UNAVAILABLE, None, Code.UNAVAILABLE]
    reports = client.reports()
    assert [next(reports).sequence for _ in range(3)] == [11, 12, 13]
    assert gateway.resumed_after == [None, 10, 11]
    with pytest.raises(CallFailed, match="revoked"):
        next(reports)


def test_giving_up_a_wait_for_a_report_loses_nothing(gateway, client):
    gateway.gate.clear()
    reports = client.reports()
    with pytest.raises(TimeoutError):
        reports.next(0.01)
    with pytest.raises(TimeoutError):
        asyncio.run(asyncio.wait_for(anext(reports), 0.01))
    gateway.gate.set()
    assert reports.next(10).sequence == 11


def test_closing_a_subscription_ends_its_readers_loop(gateway, client):
    gateway.gate.clear()
    reports = client.reports()
    threading.Timer(0.05, reports.close).start()
    assert list(reports) == []


def test_concurrent_tasks_keep_their_order_past_the_queues_bound(gateway):
    names = [str(number) for number in range(12_000)]

    async def cancel_all():
        async with AsyncClient(gateway.address, "key") as client:
            return await asyncio.gather(*(client.cancel("a", name) for name in names))

    assert [each.client_order_id for each in asyncio.run(cancel_all())] == gateway.applied == names
    assert len(gateway.batches) < len(names) / 10


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificate")
def test_over_tls_the_key_goes_only_to_a_gateway_that_is_trusted(tmp_path):
    making = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*making.split(), "-keyout", "key", "-out", "cert"], cwd=tmp_path, check=True, capture_output=True)
    gateway = Gateway()
    server = grpc.server(ThreadPoolExecutor(2), [gateway])
    pair = (tmp_path / "key").read_bytes(), (tmp_path / "cert").read_bytes()
    port = server.add_secure_port("127.0.0.1:0", grpc.ssl_server_credentials([pair]))
    server.start()
    try:
        deposit = ["deposit", "a", "USD", "1", "--key", "key", "--address", f"127.0.0.1:{port}"]
        assert (main([*deposit, "--tls"]), gateway.request_ids) == (3, [])
        assert (main([*deposit, "--tls-authority", str(tmp_path / "cert")]), len(gateway.request_ids)) == (0, 1)
    finally:
        server.stop(0).wait()
