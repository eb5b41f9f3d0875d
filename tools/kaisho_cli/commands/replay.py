"""Send a LOBSTER message file through a throwaway venue of real processes, and report the totals."""

import argparse
import json
import signal
import time
from dataclasses import asdict

from rich.console import Console
from rich.progress import Progress

from kaisho import Client
from kaisho_cli.replay import replay
from kaisho_cli.terminal import table
from kaisho_files import tables
from kaisho_files.lobster import read_flow
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="Columns: time, type, order id, size, price x 10,000, direction.")
    parser.add_argument("--json", action="store_true", help="Print the totals as JSON.")
    tables.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    # So that the venue's folder is removed however the command is asked to stop.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(arguments)
    finally:
        signal.signal(signal.SIGTERM, before)


def _run(arguments: argparse.Namespace) -> int:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Reading", total=None)
        flow = read_flow(arguments.file, **tables.options(arguments))
        bar.update(task, description="Starting a venue")
        with LocalVenue(load("basic")) as venue, Client(venue.address, venue.keys["operator"]) as client:
            bar.update(task, description="Trading", total=len(flow))
            started_s = time.monotonic()
            totals = asdict(replay(client, flow, lambda done: bar.update(task, completed=done)))
            taken_s = time.monotonic() - started_s
    if arguments.json:
        print(json.dumps(totals))
    else:
        print(table([[name.replace("_", " "), str(total)] for name, total in totals.items()]))
        console.print(f"{len(flow):,} instructions in {taken_s:.1f} s.", highlight=False)
    return 0
