"""Play scenario files, and say which expectations failed.

Exits 1 if any did, and 2 if a file has a mistake in it.
"""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from google.protobuf.message import Message

from kaisho_sim.scenario import script as scripts
from kaisho_sim.scenario.driver import InvalidCall


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", type=Path)
    parser.add_argument("--json", action="store_true", help="print each step's result on stdout, a line each")
    parser.add_argument("--live", action="store_true", help="play through gRPC, on a throwaway venue of real processes")


def run(arguments: argparse.Namespace) -> int:
    told = sys.stderr if arguments.json else sys.stdout
    read = [(path, scripts.read(path)) for path in arguments.files]
    failed = 0
    for path, script in read:
        faults = 0
        with live(script) if arguments.live else nullcontext(scripts.simulated(script)) as call:
            for number, (step, result, differences) in enumerate(script.play(call), 1):
                if arguments.json:
                    print(json.dumps({"step": number, "result": result}), flush=True)
                if differences:
                    faults += 1
                    because = f" ({result['rule']}: {result['reason']})" if result.get("rule") else ""
                    print(f"{path}:{step.line}: step {number}: {'; '.join(differences)}{because}", file=told)
        failed += bool(faults)
        verdict = f"{faults} of {len(script.steps)} steps failed" if faults else f"holds ({len(script.steps)} steps)"
        print(f"{path}: {verdict}", file=told)
    return 1 if failed else 0


@contextmanager
def live(script: scripts.Script, data: Path | None = None) -> Iterator[Callable[[Message], Any]]:
    """Imported here, since a scenario in the simulator needs neither gRPC nor the processes."""
    import kaisho
    from kaisho.routes import route_of
    from kaisho.v1 import options_pb2, venue_pb2
    from kaisho_local import LocalVenue

    with (
        LocalVenue(script.rulebook, data, manual_clock=True, start_ns=script.start_ns) as venue,
        kaisho.Client(venue.address, venue.keys["operator"]) as operator,
        kaisho.Client(venue.address, venue.keys["compliance"]) as compliance,
    ):

        def call(request: Message) -> Any:
            route = route_of(request)
            client = compliance if list(route.call.scopes) == [options_pb2.SCOPE_COMPLIANCE] else operator
            try:
                response = client.call(request)
            except kaisho.CallFailed as error:
                if error.code.name in ("NOT_FOUND", "INVALID_ARGUMENT", "FAILED_PRECONDITION"):
                    raise InvalidCall(error.details) from None
                raise
            if not route.read_only:
                operator.call(venue_pb2.AdvanceClockRequest())
            return response

        operator.call(venue_pb2.AdvanceClockRequest())
        yield call
