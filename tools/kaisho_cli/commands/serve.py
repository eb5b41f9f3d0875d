"""Run one service against a given NATS and Redis.

Each flag can also be the environment variable KAISHO_<FLAG>, and each variable can be read from the file that
KAISHO_<FLAG>_FILE names. KAISHO_TOKEN, the secret that the services show each other, has no flag. The gateway finds
each service at KAISHO_<SERVICE>_ADDRESSES. Where there is an archive, every process needs KAISHO_ARCHIVE_ADDRESSES.
"""

import argparse
import gc
import sys
from functools import partial
from importlib import import_module
from typing import Final

from kaisho_domain.refusals import Malformed
from kaisho_runtime.live.process.settings import Settings

_STATEFUL: Final = ("risk", "matching", "funding", "settlement", "marketdata", "surveillance")
_VALUES: Final = {
    "listen": "HOST:PORT to serve on",
    "nats_url": "NATS, with its login; separate a cluster's servers with commas",
    "redis_url": "Redis, with its password",
    "shard": "which matching shard this is (default 0)",
    "shards": "how many matching shards the venue has (default 1)",
    "replicas": "how many NATS servers hold each new stream (default 1)",
    "venue": "risk: a preset or a rulebook file (default: the rules in force, or basic)",
    "clock": "risk: wall or manual",
    "start": "risk: where a new manual clock starts",
    "archive": "archive: its folder, or s3://BUCKET/PREFIX",
    "archive_catalog": "archive: a folder for its index, which is otherwise made again at each start",
    "keys_dir": "gateway: the folder with operator.key and compliance.key",
    "address": "console: the gateway's HOST:PORT; its key is KAISHO_KEY",
    "custodian_data": "custodian: the folder for its books",
    "tls_cert": "serve with TLS, using this PEM certificate chain",
    "tls_key": "the certificate's PEM private key",
    "tls_authority": "reach the venue's other processes by TLS, trusting this PEM certificate",
}
_SWITCHES: Final = {
    "elect": "lead only with the lease, and otherwise be a hot standby",
    "allow_plaintext": "listen beyond loopback without TLS",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("service", choices=("gateway", *_STATEFUL, "archive", "console", "custodian"))
    for name, meaning in _VALUES.items():
        parser.add_argument(f"--{name.replace('_', '-')}", help=meaning)
    for name, meaning in _SWITCHES.items():
        parser.add_argument(f"--{name.replace('_', '-')}", action="store_const", const="true", help=meaning)


def run(arguments: argparse.Namespace) -> int:
    given = {name: getattr(arguments, name) for name in (*_VALUES, *_SWITCHES)}
    settings = Settings().replacing({name: value for name, value in given.items() if value is not None})
    name: str = arguments.service
    # Importing makes little garbage, and looking for it slows the start. `process.run` turns collection back on.
    gc.disable()
    from kaisho_runtime.live.process import runner

    if name == "console":
        return runner.run(name, partial(_console, settings))
    _import_nats_lightly()
    if name in ("gateway", "custodian"):
        return runner.run(name, partial(import_module(f"kaisho_{name}.server").serve, settings))
    if name == "archive":
        from kaisho_archive import server
        from kaisho_sim.assembly import all_services

        return runner.run(name, partial(server.serve, settings, all_services))
    import kaisho_telemetry
    from kaisho_runtime.live import host

    service = import_module(f"kaisho_{name}.service").SERVICE
    log = f"{name}-{settings.shard}" if name == "matching" else name
    kaisho_telemetry.configure_logging(log)
    return runner.run(log, partial(host.serve, service, settings))


def _import_nats_lightly() -> None:
    """nats-py loads aiohttp if it can, only for WebSockets, and that would be a quarter of a service's start."""
    if "aiohttp" not in sys.modules:
        sys.modules["aiohttp"] = None  # type: ignore[assignment]
        try:
            import_module("nats")
        finally:
            del sys.modules["aiohttp"]


async def _console(settings: Settings) -> None:
    from kaisho_console import server
    from kaisho_runtime.live.process.errors import Fatal

    host, _, port = settings.listen.rpartition(":")
    if not (host and port.isascii() and port.isdecimal() and int(port) < 65536):
        raise Malformed(f"--listen must be HOST:PORT, not {settings.listen!r}.")
    address, key, nats_url = (settings.required(name) for name in ("address", "key", "nats_url"))
    authority = settings.option("tls_authority")
    try:
        await server.serve(server.Settings(host.strip("[]"), int(port), address, key, nats_url, authority))
    except OSError as error:
        raise Fatal(f"Cannot listen on {settings.listen}: {error.strerror}.") from None
