"""Run simulated traders against a venue, so that it has a market to see.

They need the operator's key: they open and fund accounts named sim-..., send made-up outside prices, and list two
instruments if the venue has none. On a manual clock they wind it in real time, and skip the hours when it is closed.
Never run them against a venue that holds real money.
"""

import argparse
import signal
import sys
import time
from contextlib import suppress
from typing import Any, Final

from google.protobuf.message import Message
from grpc import StatusCode

from kaisho import CallFailed
from kaisho.v1.trading_pb2 import TradeRequest
from kaisho_cli import connection
from kaisho_cli.terminal import safe
from kaisho_domain import times
from kaisho_domain.refusals import Malformed
from kaisho_traders.traders import DEFAULT_MARKETS, MAX_MARKETS, SimulatedTraders

_PASSING: Final = (StatusCode.UNAVAILABLE, StatusCode.DEADLINE_EXCEEDED, StatusCode.RESOURCE_EXHAUSTED)
_SHORTEST_STEP_NS: Final = times.SECOND // 100
_LONGEST_STEP_NS: Final = 30 * times.SECOND


def add_arguments(parser: argparse.ArgumentParser) -> None:
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--symbol", action="append", default=[], help="Trade this instrument; repeat it for several.")
    which.add_argument("--markets", type=int, default=DEFAULT_MARKETS, metavar="N", help="Or choose this many (4).")
    parser.add_argument("--every", default="500ms", metavar="DURATION", help="How often they act (500ms).")
    parser.add_argument("--steps", type=int, metavar="N", help="Stop after acting this many times.")
    parser.add_argument("--seed", type=int, help="Make the same random choices as another run.")
    parser.add_argument("--no-wind", action="store_true", help="Leave a manual clock alone.")
    connection.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    every_ns = times.parse_duration(arguments.every)
    if not _SHORTEST_STEP_NS <= every_ns <= _LONGEST_STEP_NS:
        raise Malformed(f"--every must be from 10ms to 30s, not {arguments.every}.")
    if not 1 <= (len(arguments.symbol) or arguments.markets) <= MAX_MARKETS:
        raise Malformed(f"The traders can trade 1 to {MAX_MARKETS} instruments.")
    if arguments.steps is not None and arguments.steps < 1:
        raise Malformed(f"--steps must be at least 1, not {arguments.steps}.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), connection.connect(arguments) as client, client.pipeline() as pipeline:

        def call(request: Message) -> Any:
            return pipeline.send(request).result() if isinstance(request, TradeRequest) else client.call(request)

        traders = SimulatedTraders(call, arguments.symbol, arguments.markets, arguments.seed)
        symbols = ", ".join(market.symbol for market in traders.markets) or "nothing yet"
        print(safe(f"Trading {symbols} on {traders.title}."), flush=True)
        _keep_stepping(traders, every_ns, traders.manual_clock and not arguments.no_wind, arguments.steps)
    return 0


def _keep_stepping(traders: SimulatedTraders, every_ns: int, advance_clock: bool, steps: int | None) -> None:
    told: set[str] = set()
    taken = 0
    while taken != steps:
        began_ns = time.monotonic_ns()
        try:
            traders.step(every_ns if advance_clock else 0)
            taken += 1
        except CallFailed as error:
            if error.code not in _PASSING:
                raise
            print(safe(f"Waiting for the venue: {error}"), file=sys.stderr)
        for rule in sorted(traders.refusals.keys() - told):
            told.add(rule)
            print(safe(f"Some orders were refused under {rule}."), file=sys.stderr)
        time.sleep(max(0, began_ns + every_ns - time.monotonic_ns()) / times.SECOND)
