"""Measure the venue against other order books, against the bare machine, and against itself at a larger size.

With no part named, all but `history`, `telemetry` and `surveillance` are run, which takes about eight minutes on a
machine that is doing nothing else. docs/performance.md says what each figure means.
"""

import argparse
import json
import os
import platform
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Final

from kaisho_bench import cores, history, listing, live, peers, scale, timing
from kaisho_domain.refusals import Malformed
from kaisho_domain.stored import COMPILED
from kaisho_sim import abuse

_SPEED: Final = (
    "book",
    "core",
    "venue",
    "latency",
    "price-move",
    "deep-book",
    "listing",
    "memory",
    "restart",
    "liquidations",
)
_OTHERS: Final = ("history", "telemetry", "surveillance")
_TARGETS: Final = {
    "book_vs_fastest_peer": ("at least", 2),
    "core_vs_lightmatchingengine": ("at least", 1),
    "venue_vs_unary_echo": ("at least", 10),
    "latency_vs_floor": ("at most", 1.5),
    "price_move_100k_vs_1k": ("at most", 2),
    "deep_book_vs_shallow": ("at most", 2),
    "history_10x_vs_1x": ("at most", 2),
}
_QUICK: Final = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("parts", metavar="PART", nargs="*", help=f"any of: {', '.join(_SPEED + _OTHERS)}")
    add("--lobster", metavar="FILE", type=Path, help="a LOBSTER message file, as a second flow for the bare books")
    add("--quick", action="store_true", help="one round at a fiftieth of the size, to see that it all runs")
    add("--json", action="store_true", help="print the figures as JSON")


def run(arguments: argparse.Namespace) -> int:
    if unknown := [part for part in arguments.parts if part not in _SPEED + _OTHERS]:
        raise Malformed(f"There is no part {unknown[0]!r}; there are {', '.join(_SPEED + _OTHERS)}.")
    parts, measures = arguments.parts or _SPEED, _measures(arguments)
    if not COMPILED and set(parts) & set(_SPEED):
        _say("The cores are not compiled, so they are slower than they can be; `make bench` compiles them.")
    if {"book", "core"} & set(parts) and len(peers.installed()) < 3:
        _say("Not all the other order books are installed, so some ratios are missing; install the `bench` extra.")
    figures: dict[str, Any] = {"compiled": COMPILED, "python": platform.python_version(), "cpus": os.cpu_count()}
    stolen = {}
    for part in parts:
        _say(f"Measuring {part}...")
        start_s, stolen_s = time.monotonic(), timing.stolen_s()
        figures |= measures[part]()
        stolen[part] = 100 * (timing.stolen_s() - stolen_s) / (time.monotonic() - start_s)
    figures["percent_stolen_by_host"] = stolen
    print(json.dumps(figures) if arguments.json else "\n".join(_lines(figures)))
    return 0


def _measures(arguments: argparse.Namespace) -> dict[str, Callable[[], dict[str, Any]]]:
    less = _QUICK if arguments.quick else 1
    few, several = (1, 1) if arguments.quick else (3, 7)

    def venue() -> dict[str, Any]:
        figures = live.throughput(few, 30 / less)
        return figures | live.paced(figures["venue"]["per_second"] / 2, 30 / less)

    return {
        "book": lambda: cores.book(arguments.lobster, several, 200_000 // less),
        "core": lambda: cores.core(several, 100_000 // less),
        "venue": venue,
        "latency": lambda: live.latency(several, 200 // less),
        "price-move": lambda: scale.price_move(several, 100_000 // less, 1000 // less),
        "deep-book": lambda: scale.deep_book(several, 30_000 // less, 1_000_000 // less, 10_000 // less),
        "listing": lambda: {"listing": listing.measure(4403 // less, 2000 // less, several)},
        "memory": lambda: scale.memory(100_000 // less),
        "restart": lambda: live.restart(1_000_000 // less),
        "liquidations": lambda: scale.liquidations(10_000 // less),
        "history": lambda: history.measure(2 * several - 1, 1 if arguments.quick else 4, 25_000 // less),
        "telemetry": lambda: live.telemetry(2 if arguments.quick else 50, 15_000 // less),
        "surveillance": lambda: abuse.measure(1) if arguments.quick else abuse.measure(),
    }


def _say(text: str) -> None:
    print(text, file=sys.stderr)


def _lines(figures: dict[str, Any], indent: str = "") -> list[str]:
    lines = []
    for name, value in figures.items():
        if isinstance(value, dict):
            lines += [f"{indent}{name}", *_lines(value, indent + "  ")]
            continue
        shown = f"{value:,.2f}" if isinstance(value, float) else "not measured" if value is None else str(value)
        if name in _TARGETS and value is not None:
            bound, target = _TARGETS[name]
            met = value >= target if bound == "at least" else value <= target
            shown += f"  (target: {bound} {target}; {'met' if met else 'MISSED'})"
        lines.append(f"{indent + name:<34}{shown}")
    return lines
