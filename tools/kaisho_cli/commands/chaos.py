"""Break a throwaway venue under load, and check that nothing acknowledged is lost.

--kills shares SIGKILLs between two layouts: one of everything, and one with two shards, standbys, two gateways and
three NATS nodes. --faults adds the silent kinds, on the second layout: it also freezes processes and steps their
clocks and, on Linux as root, cuts links and fills disks in namespaces of its own. A client keeps its own record of the
answers, and the venue is held to it afterwards. The exit status is 1 if anything is wrong.
"""

import argparse
import json
import sys
from dataclasses import asdict
from pathlib import Path
from statistics import median
from typing import Final

from kaisho_domain.refusals import Malformed
from kaisho_local.chaos import plan, sandbox
from kaisho_local.chaos import run as chaos
from kaisho_local.venue import KAISHO

_LAYOUTS: Final = {layout.name: layout for layout in (chaos.SINGLE, chaos.REPLICATED)}
_MAX_FAULTS: Final = 10_000
_MAX_SHOWN: Final = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    count = parser.add_mutually_exclusive_group()
    count.add_argument("--kills", type=int, default=100, metavar="N", help="SIGKILLs in all (default: %(default)s)")
    count.add_argument("--faults", type=int, metavar="N", help="faults of every kind, in place of --kills")
    parser.add_argument("--kind", action="append", choices=plan.KINDS, help="with --faults, only these; repeatable")
    parser.add_argument("--layout", choices=_LAYOUTS, help="only this one")
    parser.add_argument("--seed", type=int, default=1, help="for the orders and the choice of victims")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the data and output in this new folder")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def run(arguments: argparse.Namespace) -> int:
    flag, total = ("--kills", arguments.kills) if arguments.faults is None else ("--faults", arguments.faults)
    if not 1 <= total <= _MAX_FAULTS:
        raise Malformed(f"{flag} must be from 1 to {_MAX_FAULTS}.")
    if arguments.keep and arguments.keep.exists():
        raise Malformed(f"{arguments.keep} already exists; give --keep a new folder.")
    kinds = _kinds(arguments)
    if set(kinds) & set(plan.SANDBOXED) and not sandbox.is_inside():
        return sandbox.run_inside([*KAISHO, "chaos", *_words(arguments, kinds)])
    names = [arguments.layout] if arguments.layout else [chaos.REPLICATED.name] if kinds else list(_LAYOUTS)
    reports = []
    for index, name in enumerate(names):
        if count := len(range(index, total, len(names))):
            print(f"{name}: {count} {flag[2:]}", file=sys.stderr)
            data = arguments.keep / name if arguments.keep else None
            reports.append(chaos.run(_LAYOUTS[name], count, kinds, arguments.seed, data, _print_fault))
    failed = any(report.problems for report in reports)
    if arguments.json:
        print(json.dumps({"ok": not failed, "runs": [asdict(report) for report in reports]}, indent=2))
    else:
        print("\n".join(map(_summary, reports)))
    return int(failed)


def _kinds(arguments: argparse.Namespace) -> list[str]:
    if arguments.faults is None:
        if arguments.kind:
            raise Malformed("--kind goes with --faults.")
        return []
    kinds = list(arguments.kind or plan.KINDS)
    if not set(kinds) & set(plan.SANDBOXED) or sandbox.is_inside() or sandbox.is_possible():
        return kinds
    if arguments.kind:
        raise Malformed(f"Cutting links and filling disks need {sandbox.NEEDS}.")
    print(f"No link will be cut and no disk filled, since those need {sandbox.NEEDS}.", file=sys.stderr)
    return [kind for kind in kinds if kind not in plan.SANDBOXED]


def _words(arguments: argparse.Namespace, kinds: list[str]) -> list[str]:
    given = {name: getattr(arguments, name) for name in ("faults", "layout", "seed", "keep")}
    words = [f"--{name}={value}" for name, value in given.items() if value is not None]
    return words + [f"--kind={kind}" for kind in kinds] + ["--json"] * arguments.json


def _print_fault(fault: plan.Fault) -> None:
    failover = f", and a standby led after {fault.takeover_s} s" if fault.takeover_s is not None else ""
    print(f"  {fault}: the client waited {fault.wait_s} s{failover}", file=sys.stderr)


def _summary(report: chaos.Report) -> str:
    if report.problems:
        heading = f"{report.layout}: {len(report.problems)} problem(s), with seed {report.seed}:"
        return "\n  ".join([heading, *report.problems[:_MAX_SHOWN]])
    lines = [
        f"{report.layout}: {len(report.blows)} faults; {report.acknowledged:,} instructions acknowledged and "
        f"{report.fills:,} fills, none lost or repeated."
    ]
    for kind in plan.KINDS:
        if waits := [fault.wait_s for fault in report.blows if fault.kind == kind]:
            lines.append(
                f"{kind}: {len(waits)}, with a median wait of {median(waits):.1f} s and at most {max(waits)} s"
            )
    if failovers := [fault.takeover_s for fault in report.blows if fault.takeover_s is not None]:
        lines.append(f"The slowest takeover took {max(failovers)} s.")
    return "\n  ".join(lines)
