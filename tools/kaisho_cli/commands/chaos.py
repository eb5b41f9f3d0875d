"""Kill the processes of a throwaway venue under load, and check that nothing acknowledged is lost.

The kills are shared between two layouts: one of everything, and one with two shards, standbys, two gateways and three
NATS nodes. A client keeps its own record of the answers, and the venue is held to it afterwards. The exit status is 1
if anything is wrong.
"""

import argparse
import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Final

from kaisho_domain.refusals import Malformed
from kaisho_local import chaos

_LAYOUTS: Final = {layout.name: layout for layout in (chaos.SINGLE, chaos.REPLICATED)}
_MAX_KILLS: Final = 10_000
_MAX_SHOWN: Final = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--kills", type=int, default=100, metavar="N", help="SIGKILLs in all (default: %(default)s)")
    parser.add_argument("--layout", choices=_LAYOUTS, help="only this one")
    parser.add_argument("--seed", type=int, default=1, help="for the orders and the choice of victims")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the data and output in this new folder")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def run(arguments: argparse.Namespace) -> int:
    if not 1 <= arguments.kills <= _MAX_KILLS:
        raise Malformed(f"--kills must be from 1 to {_MAX_KILLS}.")
    if arguments.keep and arguments.keep.exists():
        raise Malformed(f"{arguments.keep} already exists; give --keep a new folder.")
    names = [arguments.layout] if arguments.layout else list(_LAYOUTS)
    reports = []
    for index, name in enumerate(names):
        if kills := len(range(index, arguments.kills, len(names))):
            print(f"{name}: {kills} kills", file=sys.stderr)
            data = arguments.keep / name if arguments.keep else None
            reports.append(chaos.run(_LAYOUTS[name], kills, arguments.seed, data, _print_fault))
    failed = any(report.problems for report in reports)
    if arguments.json:
        print(json.dumps({"ok": not failed, "runs": [asdict(report) for report in reports]}, indent=2))
    else:
        print("\n".join(map(_summary, reports)))
    return int(failed)


def _print_fault(fault: chaos.InjectedFault) -> None:
    failover = f", and a standby led after {fault.takeover_s} s" if fault.takeover_s is not None else ""
    print(f"  {fault.kind} {fault.target}: the client waited {fault.wait_s} s{failover}", file=sys.stderr)


def _summary(report: chaos.Report) -> str:
    if report.problems:
        heading = f"{report.layout}: {len(report.problems)} problem(s), with seed {report.seed}:"
        return "\n  ".join([heading, *report.problems[:_MAX_SHOWN]])
    kills = sum(fault.kind == "kill" for fault in report.blows)
    failovers = [fault.takeover_s for fault in report.blows if fault.takeover_s is not None]
    return (
        f"{report.layout}: {kills} kills and {len(report.blows) - kills} other faults; {report.acknowledged:,} "
        f"instructions acknowledged and {report.fills:,} fills, none lost or repeated. "
        f"Longest wait {max(fault.wait_s for fault in report.blows)} s"
        + (f"; slowest takeover {max(failovers)} s." if failovers else ".")
    )
