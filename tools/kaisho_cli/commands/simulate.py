"""Run the real cores under random trading, collusion, price gaps, crashes and delays, checking the invariants.

Even seeds take the presets in turn, and odd ones draw a rulebook at random. A failing seed is printed with the command
that runs it again. Exits 1 if any fails.
"""

import argparse
import json
import shlex
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import partial
from typing import Final

from kaisho_domain.refusals import Malformed
from kaisho_rulebook.loading import load
from kaisho_sim.faults.rulebooks import DRAWN
from kaisho_sim.faults.run import CPU_LIMIT_SECONDS, rulebook_of, run_seed, venue_of

_MAX_CPU_SECONDS: Final = 86_400


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seeds", metavar="N", type=int, default=25, help="how many to run (default: %(default)s)")
    add("--first", metavar="SEED", type=int, default=0, help="the first of them (default: %(default)s)")
    add("--venue", metavar="NAME|FILE", help=f"run this rulebook for every seed; with `{DRAWN}`, each draws its own")
    add("--jobs", metavar="N", type=int, default=1, help="processes to use (default: %(default)s)")
    add(
        "--cpu-limit",
        metavar="SECONDS",
        type=float,
        default=CPU_LIMIT_SECONDS,
        help="the processor time after which a seed counts as hanging (default: %(default)g)",
    )
    add("--show-rulebook", action="store_true", help="print the first seed's rulebook as JSON, and run nothing")
    add("--json", action="store_true", help="print the totals as JSON")


def run(arguments: argparse.Namespace) -> int:
    if arguments.seeds < 1 or arguments.jobs < 1 or arguments.first < 0:
        raise Malformed("--seeds and --jobs must be at least 1, and --first at least 0.")
    if not 0 < arguments.cpu_limit <= _MAX_CPU_SECONDS:
        raise Malformed(f"--cpu-limit must be more than 0 and at most {_MAX_CPU_SECONDS:,} seconds.")
    if arguments.venue and arguments.venue != DRAWN:
        load(arguments.venue)
    if arguments.show_rulebook:
        rulebook = rulebook_of(arguments.first, arguments.venue or venue_of(arguments.first))
        print(json.dumps(json.loads(rulebook), indent=2, ensure_ascii=False))
        return 0
    play = partial(run_seed, venue=arguments.venue, cpu_seconds=arguments.cpu_limit)
    seeds = range(arguments.first, arguments.first + arguments.seeds)
    counts: Counter[str] = Counter()
    failed = []
    with ProcessPoolExecutor(arguments.jobs) if arguments.jobs > 1 else nullcontext() as pool:
        for each in (pool.map if pool else map)(play, seeds):
            counts += each.counts
            if each.failure:
                failed.append({"seed": each.seed, "venue": each.venue, "failure": each.failure})
                again = f"kaisho simulate --seeds 1 --first {each.seed} --venue {shlex.quote(each.venue)}"
                if arguments.cpu_limit != CPU_LIMIT_SECONDS:
                    again += f" --cpu-limit {arguments.cpu_limit:g}"
                print(f"Seed {each.seed} failed: {each.failure}\n  To run it again: {again}", file=sys.stderr)
    if arguments.json:
        print(
            json.dumps(
                {"seeds": len(seeds), "failures": len(failed), "failed": failed, "counts": dict(sorted(counts.items()))}
            )
        )
    else:
        print(*(f"{count:>10,}  {name}" for name, count in sorted(counts.items())), sep="\n")
        print(f"{len(seeds) - len(failed)} of {len(seeds)} seeds held.")
    return 1 if failed else 0
