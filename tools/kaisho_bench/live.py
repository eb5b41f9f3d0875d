"""The venue of real processes, through its public gRPC API, with every append synced to disk."""

import asyncio
import os
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, Final
from unittest.mock import patch

import grpc
import uvloop

import kaisho
from kaisho.routes import route_of
from kaisho.v1 import trading_pb2, venue_pb2
from kaisho_bench import baselines, market
from kaisho_bench.flows import ADD, CANCEL, MIDDLE, Command, Flow
from kaisho_bench.timing import percentile, undisturbed
from kaisho_local import LocalVenue

_WARM_UP_PER_SECOND: Final = 2000
_PACED_BATCH_S: Final = 0.008
_QUIET_S: Final = 0.01
_ECHO_S: Final = 2


@contextmanager
def _opened() -> Iterator[tuple[LocalVenue, kaisho.Client]]:
    with (
        LocalVenue(market.rulebook()) as venue,
        kaisho.Client(venue.address, venue.keys["operator"], timeout_s=300) as client,
    ):
        _set_up(client)
        yield venue, client


def _set_up(client: kaisho.Client) -> None:
    """Each kind of request in turn, many at once."""
    requests = market.setup()
    with ThreadPoolExecutor(32) as pool:
        for kind in dict.fromkeys(map(type, requests)):
            for response in pool.map(client.call, [request for request in requests if type(request) is kind]):
                market.check_not_refused(response)


def _catch_up(client: kaisho.Client) -> None:
    """Until every service has read everything, and history has been written."""
    client.call(venue_pb2.AdvanceClockRequest())
    client.call(trading_pb2.ListFillsRequest(account="a0", page_size=1))


def _send(client: kaisho.Client, batches: list[trading_pb2.TradeRequest], for_s: float = 0) -> tuple[int, float, float]:
    """How many commands were sent, and the seconds until the last was acknowledged and until every service had it."""
    answers, start = [], time.perf_counter()
    with client.pipeline() as pipeline:
        for batch in batches:
            answers.append(pipeline.send(batch))
            if 0 < for_s < time.perf_counter() - start:
                break
        pipeline.flush()
    acknowledged_s = time.perf_counter() - start
    _catch_up(client)
    caught_up_s = time.perf_counter() - start
    for answer in answers:
        market.check_not_refused(answer.result())
    return sum(len(batch.instructions) for batch in batches[: len(answers)]), acknowledged_s, caught_up_s


def _cpu_s(venue: LocalVenue) -> dict[str, float]:
    """Empty where there is no /proc."""
    used = {}
    for name in ("gateway", *venue.logs, "nats", "redis"):
        if (stat := Path(f"/proc/{venue.pid(name)}/stat")).exists():
            fields = stat.read_text().rpartition(")")[2].split()
            used[name] = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
    return used


def throughput(rounds: int, duration_s: float) -> dict[str, Any]:
    with baselines.echo_server() as echo:
        each = [_throughput_round(echo, duration_s) for _ in range(rounds)]
    middle = sorted(each, key=lambda figures: figures["ratio"])[len(each) // 2]
    return {
        "venue_vs_unary_echo": middle["ratio"],
        "venue": {**middle, "ratios": [figures["ratio"] for figures in each]},
    }


def _throughput_round(echo: str, duration_s: float) -> dict[str, Any]:
    """The rate counts the time until the slowest service has caught up, so falling behind gains nothing."""
    flow = Flow(6)
    with _opened() as (venue, client):
        _send(client, list(market.batches(flow.opening())))
        count, _, took_s = _send(client, list(market.batches(flow.mix(int(_WARM_UP_PER_SECOND * duration_s)))))
        batches = list(market.batches(flow.mix(int(count / took_s * duration_s * 1.5))))
        echoes = uvloop.run(baselines.echo_rate(echo, min(_ECHO_S, duration_s)))
        before = _cpu_s(venue)
        count, acknowledged_s, caught_up_s = _send(client, batches, duration_s)
        cpu_us = {name: 1e6 * (used - before[name]) / count for name, used in _cpu_s(venue).items()}
    rate = count / caught_up_s
    return {
        "ratio": rate / echoes,
        "per_second": round(rate),
        "echoes_per_second": round(echoes),
        "seconds": acknowledged_s,
        "catch_up_seconds": caught_up_s - acknowledged_s,
        "cpu_us_per_command": cpu_us,
    }


def paced(rate: float, duration_s: float) -> dict[str, Any]:
    """Each command has its own moment to be sent, and waits from then: a stall counts against all that it delays."""
    flow, size = Flow(7), max(1, int(rate * _PACED_BATCH_S))
    with _opened() as (_, client):
        _send(client, list(market.batches(flow.opening())))
        batches = list(market.batches(flow.mix(int(rate * duration_s) // size * size), size))
        answered: list[float] = []
        answers: list[Future[trading_pb2.TradeResponse]] = []
        with undisturbed(), client.pipeline(window=64) as pipeline:
            start = time.perf_counter()
            for number, batch in enumerate(batches, 1):
                time.sleep(max(0, start + number * size / rate - time.perf_counter()))
                answers.append(pipeline.send(batch))
                answers[-1].add_done_callback(lambda _: answered.append(time.perf_counter() - start))
            pipeline.flush()
        for answer in answers:
            market.check_not_refused(answer.result())
    waits = [at - (number * size + place) / rate for number, at in enumerate(answered) for place in range(size)]
    shares = {"p50_ms": 0.5, "p99_ms": 0.99, "p99.9_ms": 0.999}
    return {
        "paced": {
            "per_second": round(rate),
            **{name: 1000 * percentile(waits, share) for name, share in shares.items()},
        }
    }


def telemetry(turns: int, count: int) -> dict[str, Any]:
    """Throughput with traces and metrics going to a receiver at the default sampling, over throughput with none.

    Two venues take short turns at the same commands, since a machine's speed drifts by more than the difference.
    """
    flow, ratios = Flow(9), []
    with baselines.echo_server() as receiver, _opened() as (_, plain), ExitStack() as stack:
        with patch.dict(os.environ, OTEL_EXPORTER_OTLP_ENDPOINT=f"http://{receiver}"):
            _, watched = stack.enter_context(_opened())
        for turn in range(turns + 1):
            batches = list(market.batches(flow.mix(count) if turn else flow.opening()))
            took_s = {client: _send(client, batches)[2] for client in (plain, watched)[:: 1 if turn % 2 else -1]}
            ratios.append(took_s[plain] / took_s[watched])
    return {
        "telemetry": {
            "throughput_with_vs_without": median(ratios[1:]),
            "quartiles": [percentile(ratios[1:], share) for share in (0.25, 0.75)],
        }
    }


def latency(rounds: int, count: int) -> dict[str, Any]:
    with baselines.echo_server() as echo, _opened() as (venue, client):
        each = [uvloop.run(_latency_round(venue, echo, 2 * count * number, count)) for number in range(rounds)]
        commands = (
            Command(action, -number, 1, MIDDLE // 2, 1) for number in range(1, count) for action in (ADD, CANCEL)
        )
        singles = [
            getattr(each, each.WhichOneof("action") or "")
            for batch in market.batches(commands)
            for each in batch.instructions
        ]
        start = time.perf_counter()
        for request in singles:
            market.check_not_refused(client.call(request))
        unary = len(singles) / (time.perf_counter() - start)
    figures = {name: median(one[name] for one in each) for name in each[0]}
    return {"latency_vs_floor": figures.pop("ratio"), "latency": figures, "unary_calls_per_second": round(unary)}


async def _latency_round(venue: LocalVenue, echo: str, first: int, count: int) -> dict[str, float]:
    """Caches go cold in a rest. The target's ratio gives only the venue one; the other two treat both sides alike."""
    rested = await _order_to_report(venue, first, count, _QUIET_S)
    baseline, rested_baseline = await baselines.latency(echo, venue.nats.url, count, _QUIET_S)
    back_to_back = await _order_to_report(venue, first + count, count, 0)
    return {
        "ratio": rested / baseline,
        "ms": 1000 * rested,
        "floor_ms": 1000 * baseline,
        "back_to_back_ms": 1000 * back_to_back,
        "rested_floor_ms": 1000 * rested_baseline,
        "ratio_both_back_to_back": back_to_back / baseline,
        "ratio_both_rested": rested / rested_baseline,
    }


async def _order_to_report(venue: LocalVenue, first: int, count: int, rest_s: float) -> float:
    """From sending one order down the order stream to reading its report from the report stream."""
    key = (("authorization", f"Bearer {venue.keys['operator']}"),)
    follow = trading_pb2.StreamExecutionReportsRequest()
    orders = market.batches((Command(ADD, number, 1, MIDDLE // 2, 1) for number in range(first, first + count)), 1)
    async with grpc.aio.insecure_channel(venue.address) as channel:
        subscribe: Any = channel.unary_stream(route_of(follow).path)
        reports = subscribe(follow.SerializeToString(), metadata=key)
        trade: Any = channel.stream_stream(route_of(trading_pb2.TradeRequest()).path)(metadata=key)
        await reports.read()
        took = []
        for order in [batch.SerializeToString() for batch in orders]:
            await asyncio.sleep(rest_s)
            start = time.perf_counter()
            await trade.write(order)
            while not trading_pb2.StreamExecutionReportsResponse.FromString(await reports.read()).reports:
                pass
            took.append(time.perf_counter() - start)
            market.check_not_refused(trading_pb2.TradeResponse.FromString(await trade.read()))
        reports.cancel()
        trade.cancel()
    return median(took)


def restart(resting: int) -> dict[str, Any]:
    """Each service is killed and started again; then the whole venue is stopped cleanly and started again."""
    with TemporaryDirectory() as folder:
        with (
            LocalVenue(market.rulebook(), folder) as venue,
            kaisho.Client(venue.address, venue.keys["operator"], timeout_s=300) as client,
        ):
            _set_up(client)
            _send(client, list(market.batches(Flow(8, 10_000).opening(resting))))
            killed = {}
            for log in venue.logs:
                venue.kill(log)
                start = time.perf_counter()
                venue.start(log)
                killed[log] = time.perf_counter() - start
        start = time.perf_counter()
        with LocalVenue(market.rulebook(), folder):
            whole_s = time.perf_counter() - start
    return {"restart": {"resting_orders": resting, "whole_venue_seconds": whole_s, "after_a_kill_seconds": killed}}
