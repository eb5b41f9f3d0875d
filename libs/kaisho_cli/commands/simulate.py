"""Run the real cores under random trading, price gaps, crashes, delays and duplicates, checking the invariants.

Seeds take the presets in turn. A failing seed is printed with the command that runs it again. Exits 1 if any fails.
"""

import argparse
import json
import shlex
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import partial

from kaisho_domain.refusals import Malformed
from kaisho_rulebook.loading import load
from kaisho_sim.faults.run import run_seed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seeds", metavar="N", type=int, default=25, help="how many to run (default: %(default)s)")
    add("--first", metavar="SEED", type=int, default=0, help="the first of them (default: %(default)s)")
    add("--venue", metavar="NAME|FILE", help="run this rulebook for every seed")
    add("--jobs", metavar="N", type=int, default=1, help="processes to use (default: %(default)s)")
    add("--json", action="store_true", help="print the totals as JSON")


def run(arguments: argparse.Namespace) -> int:
    if arguments.seeds < 1 or arguments.jobs < 1 or arguments.first < 0:
        raise Malformed("--seeds and --jobs must be at least 1, and --first at least 0.")
    if arguments.venue:
        load(arguments.venue)
    seeds = range(arguments.first, arguments.first + arguments.seeds)
    counts: Counter[str] = Counter()
    failed = []
    with ProcessPoolExecutor(arguments.jobs) if arguments.jobs > 1 else nullcontext() as pool:
        for each in (pool.map if pool else map)(partial(run_seed, venue=arguments.venue), seeds):
            counts += each.counts
            if each.failure:
                failed.append({"seed": each.seed, "venue": each.venue, "failure": each.failure})
                again = f"kaisho simulate --seeds 1 --first {each.seed} --venue {shlex.quote(each.venue)}"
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
