"""What a venue's age costs: the same questions, and a restart, with some history and with ten times as much."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, Final

import kaisho
from kaisho.v1 import records_pb2, trading_pb2
from kaisho_archive.archiver import Archiver
from kaisho_bench import market
from kaisho_bench.flows import MIDDLE, Command, Flow
from kaisho_domain import times
from kaisho_local import LocalVenue, store
from kaisho_runtime.live.process.settings import Settings
from kaisho_sim.assembly import all_services

_START_NS: Final = times.parse_instant("2026-03-02T09:00:00Z")
_ACCOUNTS: Final = 10
_FACTOR: Final = 10
# An eighth of the usual, so that Redis no longer holds the younger venue's oldest rows either. Both then answer each
# question from the same store, and the archive has eight times the files to choose among.
_OPTIONS: Final = {"archive_segment_bytes": str(512 << 10)}


def measure(rounds: int, young_days: int, commands_a_day: int) -> dict[str, Any]:
    with TemporaryDirectory(prefix="kaisho-") as folder:
        days = {Path(folder, "young"): young_days, Path(folder, "old"): young_days * _FACTOR}
        for data, count in days.items():
            _trade(data, count, commands_a_day)
        seconds = {"restart": _in_turns([partial(_restart, data) for data in days], min(rounds, 3))}
        with ExitStack() as stack:
            venues = [_questions(stack.enter_context(_opened(data)), count, stack) for data, count in days.items()]
            for name in venues[0]:
                # The first answer also loads the archive's code.
                _in_turns([questions[name] for questions in venues], 1)
                seconds[name] = _in_turns([questions[name] for questions in venues], rounds)
    figures = {
        name: {"ms": 1e3 * young, "ms_at_10x": 1e3 * old, "ratio": old / young}
        for name, (young, old) in seconds.items()
    }
    return {
        "history_10x_vs_1x": max(each["ratio"] for each in figures.values()),
        "history": {"commands": young_days * commands_a_day, **figures},
    }


@contextmanager
def _opened(data: Path) -> Iterator[LocalVenue]:
    with LocalVenue(None, data, manual_clock=None, shards=None, options=_OPTIONS) as venue:
        yield venue


def _trade(data: Path, days: int, commands_a_day: int) -> None:
    """Each day has a burst at 09:00, and one a tenth of its size at 10:00. At the end, all of it is archived."""
    flow, settings = Flow(11), Settings({}).replacing(_OPTIONS)
    with (
        LocalVenue(market.rulebook(), data, manual_clock=True, start_ns=_START_NS, options=_OPTIONS) as venue,
        kaisho.Client(venue.address, venue.keys["operator"], timeout_s=300) as client,
        store.archive_reader(str(venue.folder.archive)) as archive,
    ):
        for request in (market.index_at(MIDDLE), *market.funding(range(_ACCOUNTS))):
            market.check_not_refused(client.call(request))
        _send(client, flow.opening())
        for _ in range(days):
            for count, hours in ((commands_a_day * 10 // 11, 1), (commands_a_day // 11, 23)):
                _send(client, flow.mix(count))
                client.advance(timedelta(hours=hours))
        assert archive is not None
        store.run(venue.nats.url, lambda nats: Archiver(nats, archive, all_services(), settings).archive_all())


def _send(client: kaisho.Client, commands: Iterable[Command]) -> None:
    with client.pipeline() as pipeline:
        answers = list(map(pipeline.send, market.batches(commands, account_of=lambda order_id: order_id % _ACCOUNTS)))
    for answer in answers:
        market.check_not_refused(answer.result())


def _restart(data: Path) -> float:
    start_s = time.perf_counter()
    with _opened(data):
        return time.perf_counter() - start_s


def _questions(venue: LocalVenue, days: int, stack: ExitStack) -> dict[str, Callable[[], float]]:
    operator, staff = (
        stack.enter_context(kaisho.Client(venue.address, venue.keys[key])) for key in ("operator", "compliance")
    )
    last_burst_ns = _START_NS + (days - 1) * times.DAY + times.HOUR
    export = records_pb2.ListOrderRecordsRequest(filter=records_pb2.RecordFilter(since_time_ns=last_burst_ns))
    book = records_pb2.ListPastBookRequest(symbol=market.SYMBOL, time_ns=_START_NS + days // 2 * times.DAY)
    fills = partial(trading_pb2.ListFillsRequest, account="a0")
    return {
        "newest_fills": partial(_timed, lambda: operator.call(fills(newest_first=True)).fills),
        "oldest_fills": partial(_timed, lambda: operator.call(fills()).fills),
        "last_minute_export": partial(_timed, lambda: staff.items(export)),
        "past_book": partial(_timed, lambda: staff.items(book)),
    }


def _timed(ask: Callable[[], Any]) -> float:
    start_s = time.perf_counter()
    if not ask():
        raise RuntimeError("The benchmark's question had an empty answer.")
    return time.perf_counter() - start_s


def _in_turns(timings: list[Callable[[], float]], rounds: int) -> list[float]:
    """The median of each. They take turns, since a machine's speed drifts."""
    taken = [[each() for each in timings] for _ in range(rounds)]
    return [median(seconds) for seconds in zip(*taken, strict=True)]
