"""Which venue a command talks to, and with which key: flags, then the environment, then a local venue's folder."""

import argparse
import json
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Final

from kaisho import Client
from kaisho.connection import Key
from kaisho.routes import Route
from kaisho.v1.options_pb2 import SCOPE_COMPLIANCE
from kaisho_domain.refusals import Malformed
from kaisho_files.text import FileError, read_text

DEFAULT_DATA: Final = "kaisho-data"

_MAX_FILE_BYTES: Final = 1 << 16
# Advancing a clock through months can be slow, but a venue that is not there should be reported at once.
_TIMEOUT_S: Final = 600
_CONNECT_S: Final = 0.5


@dataclass(frozen=True)
class _Local:
    """What `kaisho up` leaves in its data folder."""

    address: str
    nats_url: str
    keys: dict[str, Path]
    certificate: Path | None

    def key_for(self, route: Route) -> str:
        return _read_key(self.keys["compliance" if list(route.call.scopes) == [SCOPE_COMPLIANCE] else "operator"])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reaching the venue")
    group.add_argument("--data", metavar="DIR", help=f"A local venue's folder ($KAISHO_DATA, or ./{DEFAULT_DATA}).")
    group.add_argument("--address", metavar="HOST:PORT", help="Its gateways, with commas between ($KAISHO_ADDRESS).")
    keys = group.add_mutually_exclusive_group()
    keys.add_argument("--key", help="An API key ($KAISHO_KEY). Other users of this machine can see a flag.")
    keys.add_argument("--key-file", metavar="FILE", help="A file that holds one.")
    group.add_argument("--tls", action="store_true", help="Use TLS, trusting the usual authorities ($KAISHO_TLS=1).")
    group.add_argument(
        "--tls-authority", metavar="FILE", help="Use TLS, trusting this certificate ($KAISHO_TLS_AUTHORITY)."
    )


def connect(arguments: argparse.Namespace) -> Client:
    address = _setting(arguments, "address")
    key: Key = _read_key(Path(arguments.key_file)) if arguments.key_file else _setting(arguments, "key")
    tls: bool | str | Path = (
        _setting(arguments, "tls_authority") or arguments.tls or os.environ.get("KAISHO_TLS") == "1"
    )
    if not address or not key:
        # A folder that merely happens to be here must not give its keys to some other venue.
        if address and not _setting(arguments, "data"):
            raise Malformed("With an address, give a key too: --key-file, --key or $KAISHO_KEY, or --data for its own.")
        local = _local(arguments)
        address, key, tls = address or local.address, key or local.key_for, tls or local.certificate or False
    try:
        return Client(address, key, tls=tls, timeout_s=_TIMEOUT_S, connect_s=_CONNECT_S)
    except ValueError as error:
        raise Malformed(str(error)) from None


def nats_url(arguments: argparse.Namespace) -> str:
    """Where the public market data is: a command's own `--nats-url`, $KAISHO_NATS_URL, or the local venue's."""
    url = _setting(arguments, "nats_url")
    if not url and _setting(arguments, "address") and not _setting(arguments, "data"):
        raise Malformed("With an address, say where its market data is too, in $KAISHO_NATS_URL.")
    return url or _local(arguments).nats_url


def _setting(arguments: argparse.Namespace, name: str) -> str:
    """A folder named on the command line outranks whatever venue the environment points to."""
    inherited = "" if arguments.data else os.environ.get(f"KAISHO_{name.upper()}", "")
    return str(getattr(arguments, name, None) or inherited)


def _local(arguments: argparse.Namespace) -> _Local:
    folder = Path(_setting(arguments, "data") or DEFAULT_DATA)
    path = folder / "connection.json"
    if not path.exists():
        raise Malformed(
            f"No venue is running in {folder}. Start one with `kaisho up`, name its folder with --data, "
            "or give --address and a key."
        )
    text = read_text(path, max_bytes=_MAX_FILE_BYTES)
    try:
        found = json.loads(text)
        keys = {name: folder / found["keys"][name] for name in ("operator", "compliance")}
        certificate = folder / found["tls_certificate"] if found.get("tls_certificate") else None
        return _Local(str(found["address"]), str(found["nats_url"]), keys, certificate)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise FileError(path, "It is not as `kaisho up` writes it. Start the venue again.") from None


@cache
def _read_key(path: Path) -> str:
    words = read_text(path, max_bytes=_MAX_FILE_BYTES).split()
    if len(words) != 1:
        raise FileError(path, "It should hold one API key and nothing else.")
    return words[0]
