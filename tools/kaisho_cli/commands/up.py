"""Start a venue on this machine, with its own NATS and Redis.

Ctrl-C stops it. Starting again on the same data brings back every order and balance, and keeps whatever is not given
anew: the rulebook, the kind of clock and the number of shards.
"""

import argparse
import shlex
import signal
import ssl
import sys
from importlib import import_module
from pathlib import Path
from typing import Final

from kaisho_domain import times
from kaisho_domain.refusals import Malformed
from kaisho_domain.stored import COMPILED
from kaisho_local import LocalError, LocalVenue
from kaisho_local.console import start_console
from kaisho_local.folder import DEFAULT_DATA, DataFolder
from kaisho_local.ports import LOOPBACK, Ports
from kaisho_local.supervision import supervise
from kaisho_rulebook.loading import from_json, load
from kaisho_runtime.live.process.settings import MAX_SHARDS
from kaisho_runtime.live.transport.network import is_loopback

_NATS_PORT: Final = 4222
_CONSOLE_PORT: Final = 8080
_MAX_STANDBYS: Final = 2
_STOPPING: Final = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--venue", metavar="NAME|FILE", help="a preset or a rulebook file (default: as before, or basic)")
    add("--data", metavar="DIR", type=Path, default=DEFAULT_DATA, help="where all is kept (default: %(default)s)")
    add("--clock", choices=("wall", "manual"), help="a manual clock moves only by `kaisho advance`")
    add("--start", metavar="TIME", help="where a new manual clock starts, such as 2026-03-02T09:00:00+09:00")
    add("--archive", metavar="DIR|URL", help="a folder or s3://BUCKET/PREFIX for old data (default: DATA/archive)")
    add("--traders", action="store_true", help="also run a few simulated traders")
    add("--shards", metavar="N", type=int, help="matching engines, fixed when the data is made (default: 1)")
    add("--standbys", metavar="N", type=int, default=0, help="hot standbys for each stateful service")
    add("--host", default=LOOPBACK, help="where the gRPC API listens (default: %(default)s)")
    add("--port", type=int, default=50051, help="of the gRPC API; 0 for any (default: %(default)s)")
    add("--nats-port", metavar="PORT", type=int, help=f"of market data (default: {_NATS_PORT} if free)")
    add("--console-port", metavar="PORT", type=int, help=f"of the web console (default: {_CONSOLE_PORT} if free)")
    add("--no-console", action="store_true", help="do not run the web console")
    add("--tls-cert", metavar="FILE", type=Path, help="serve the gRPC API with TLS, using this PEM certificate chain")
    add("--tls-key", metavar="FILE", type=Path, help="the certificate's PEM private key")
    add("--allow-plaintext", action="store_true", help="listen beyond loopback without TLS")


def run(arguments: argparse.Namespace) -> int:
    venue = _planned(arguments)
    for number in _STOPPING:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)
    try:
        with venue:
            _open(venue, arguments)
            try:
                supervise(venue.children, _say)
            except LocalError as error:
                _say(f"{error}\nStopping the venue. Nothing that was acknowledged is lost.")
                return 1
    except KeyboardInterrupt:
        print("\nStopped.")
        return 0


def _planned(arguments: argparse.Namespace) -> LocalVenue:
    if arguments.shards is not None and not 1 <= arguments.shards <= MAX_SHARDS:
        raise Malformed(f"--shards must be from 1 to {MAX_SHARDS}.")
    if not 0 <= arguments.standbys <= _MAX_STANDBYS:
        raise Malformed(f"--standbys must be from 0 to {_MAX_STANDBYS}.")
    _check_tls(arguments)
    if arguments.archive:
        # Only to refuse a faulty URL now. The import is slow, so other starts do without it.
        import_module("kaisho_archive.storage").Storage(arguments.archive)
    folder = DataFolder(arguments.data)
    is_new = not folder.venue.exists()
    rulebook = load(arguments.venue) if arguments.venue else None if folder.holds_a_venue() else load("basic")
    manual = arguments.clock == "manual" if arguments.clock else None
    # The traders can skip a closed market's nights only if the clock is theirs to advance.
    needs_winding = arguments.traders and rulebook is not None and from_json(rulebook).hours is not None
    if manual is None and is_new and (arguments.start or needs_winding):
        manual = True
    nats_port = Ports().any(_NATS_PORT) if arguments.nats_port is None else arguments.nats_port
    return LocalVenue(
        rulebook,
        arguments.data,
        manual,
        times.parse_instant(arguments.start) if arguments.start else None,
        arguments.shards,
        standbys=arguments.standbys,
        host=f"[{arguments.host.strip('[]')}]" if ":" in arguments.host else arguments.host,
        port=arguments.port,
        nats_port=nats_port,
        archive=arguments.archive,
        gateway_options={
            "tls_cert": str(arguments.tls_cert.absolute()) if arguments.tls_cert else "",
            "tls_key": str(arguments.tls_key.absolute()) if arguments.tls_key else "",
            "allow_plaintext": str(arguments.allow_plaintext),
        },
    )


def _check_tls(arguments: argparse.Namespace) -> None:
    """The gateway would refuse the same, but only after the venue's data had been made."""
    if bool(arguments.tls_cert) != bool(arguments.tls_key):
        raise Malformed("Give both --tls-cert and --tls-key.")
    if arguments.tls_cert:
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(arguments.tls_cert, arguments.tls_key, password="")
        except OSError as error:
            files = f"{arguments.tls_cert} and {arguments.tls_key}"
            raise Malformed(f"{files} must be a PEM certificate and its unencrypted key: {error.strerror}.") from None
    elif not (arguments.allow_plaintext or is_loopback(f"{arguments.host}:0")):
        raise Malformed(
            f"{arguments.host} can be reached from other machines. Give --tls-cert and --tls-key, or --allow-plaintext."
        )


def _open(venue: LocalVenue, arguments: argparse.Namespace) -> None:
    lines = {"gRPC API": venue.address + (" (TLS)" if arguments.tls_cert else ""), "Market data": venue.nats_url}
    # The console reaches the gateway without TLS.
    if not (arguments.no_console or arguments.tls_cert):
        asked = arguments.console_port
        port = venue.ports.any(_CONSOLE_PORT) if asked is None else venue.ports.exactly(LOOPBACK, asked, "the console")
        lines["Console"] = start_console(venue, port)
        venue.describe(console_url=lines["Console"])
    if venue.custodian_address:
        lines["Custodian"] = f"{venue.custodian_address} (a stand-in)"
    lines["Keys"] = ", ".join(str(venue.folder.keys / f"{name}.key") for name in venue.keys)
    lines["Output"] = str(venue.folder.output)
    data = [] if arguments.data == DEFAULT_DATA else ["--data", str(arguments.data)]
    if arguments.traders:
        venue.add("traders", ["traders", "--data", str(venue.folder.path)], {"address": "", "key": ""})
    name = from_json(venue.rulebook).name if venue.rulebook else "The venue"
    clock = "a manual clock" if venue.manual_clock else "the wall's clock"
    print(f"{name} is up, on {clock}{', with simulated traders' if arguments.traders else ''}.\n")
    print("\n".join(f"  {label:<12} {value}" for label, value in lines.items()))
    if not COMPILED:
        print("\nThe cores are not compiled, so they are slower. `pip install .` compiles them, given a C compiler.")
    print(f"\nIn another terminal, try:\n  {shlex.join([_program(), 'instrument', 'list', *data])}")
    print("\nCtrl-C stops everything.", flush=True)


def _program() -> str:
    """How the user can run this command, which may not be on their PATH."""
    path = Path(sys.argv[0])
    if path.name != "kaisho":
        return "kaisho"
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _interrupt(*_: object) -> None:
    """A terminal and `make` may both pass on one Ctrl-C, and the second must not cut the stopping short."""
    for number in _STOPPING:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _say(text: str) -> None:
    print(f"kaisho: {text}", file=sys.stderr, flush=True)
