"""Starting, killing, restarting and stopping a venue's processes."""

import json
import os
import shutil
import signal
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Final

from kaisho_domain import times
from kaisho_gateway import bootstrap_keys
from kaisho_local.children import Children, Launcher
from kaisho_local.errors import LocalError
from kaisho_local.folder import DataFolder, location_of
from kaisho_local.health import is_serving
from kaisho_local.ports import LOOPBACK, Ports, is_open
from kaisho_local.servers import Nats, Redis
from kaisho_runtime.live.process.settings import Settings

# -P keeps a file in the user's working folder from standing in for a module.
KAISHO: Final = (sys.executable, "-P", "-m", "kaisho_cli")
_UNSHARDED: Final = ("risk", "funding", "settlement", "marketdata", "surveillance")
# Settings of the caller's own that would mislead the children.
_CLEARED: Final = (
    "venue",
    "rulebook",
    "rulebook_file",
    "tls_cert",
    "tls_key",
    "tls_authority",
    "allow_plaintext",
    "archive_addresses",
)


class LocalVenue:
    """A blocking context manager. With no data folder, the venue has no archive and is thrown away afterwards.

    Processes are named "gateway", "archive", "nats", "redis", and after their logs: "risk", "matching-0" (or
    "matching") and so on. A standby, or a further gateway or NATS node, adds a number: "risk.1". On existing data, None
    for the rulebook, the clock or the shards keeps what is there.
    """

    def __init__(
        self,
        rulebook_json: str | None,
        data: Path | str | None = None,
        manual_clock: bool | None = False,
        start_ns: int | None = None,
        shards: int | None = 1,
        *,
        standbys: int = 0,
        gateways: int = 1,
        nats_nodes: int = 1,
        host: str = LOOPBACK,
        port: int = 0,
        nats_port: int = 0,
        archive: str | None = None,
        options: Mapping[str, str] | None = None,
        gateway_options: Mapping[str, str] | None = None,
    ) -> None:
        """`archive` is a folder or a URL; an empty one gives even a throwaway venue an archive in its own folder.

        `options` are further settings for every process, such as {"snapshot_work_ms": "50"}.
        """
        self.rulebook = rulebook_json
        self.manual_clock = manual_clock
        self.ports = Ports()
        # Where each of the venue's own gRPC servers listens, by process.
        self.addresses: dict[str, str] = {}
        self.custodian_address = ""
        self.launcher: Launcher | None = None
        self._data = Path(data) if data else None
        self._start_ns = start_ns
        self._shards = shards
        self._standbys = standbys
        self.gateways = _numbered("gateway", gateways)
        self._nats_nodes = nats_nodes
        self._host, self._port, self._nats_port = host, port, nats_port
        self._options = dict(options or {})
        self._gateway_options = dict(gateway_options or {})
        self._archive = archive
        self._cleanup = ExitStack()

    def __enter__(self) -> "LocalVenue":
        with ExitStack() as cleanup:
            self.folder = DataFolder(self._data or Path(tempfile.mkdtemp(prefix="kaisho-")))
            if self._data is None:
                cleanup.callback(shutil.rmtree, self.folder.path, ignore_errors=True)
            cleanup.enter_context(self.folder)
            self.children = Children(self.folder, self.launcher)
            cleanup.callback(self.children.close)
            self._launch()
            self.wait_until_ready()
            cleanup.callback(self.folder.connection.unlink, missing_ok=True)
            self._record()
            if self._data is not None:
                cleanup.callback(self._stop_in_order)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    def kill(self, name: str) -> None:
        """SIGKILL a process, and wait until it is gone."""
        self.children.stop([self._named(name)], signal.SIGKILL)

    def stop(self, name: str) -> None:
        self.children.stop([self._named(name)])

    def start(self, name: str, wait: bool = True) -> None:
        """Start a process again, and by default wait until it has recovered."""
        name = self._named(name)
        self.children.start(name)
        if wait:
            self.children.wait_until(partial(self.is_ready, name), name)

    def pid(self, name: str) -> int:
        process = self.children.all[self._named(name)].process
        if process is None:
            raise LocalError(f"{name} is not running.")
        return process.pid

    def leader(self, log: str, besides: str = "") -> str | None:
        """The process that leads a log just now."""
        names = (name for name in _numbered(self._named(log), 1 + self._standbys) if name != besides)
        return next((name for name in names if is_serving(self.addresses[name], "leader")), None)

    def leading(self, log: str) -> str:
        """The process that leads a log, once one does."""
        while (leader := self.leader(log)) is None:
            self.children.wait_until(partial(self.leader, log), f"a leader of {log}")
        return leader

    def is_ready(self, name: str) -> bool:
        if name == "redis":
            return self.redis.is_up()
        if name in self.nats.addresses:
            return is_open(self.nats.addresses[name])
        if name in self.gateways and self._gateway_options.get("tls_cert"):
            # Its certificate need not name the loopback address, so it cannot be asked.
            return is_open(self.addresses[name])
        return name not in self.addresses or is_serving(self.addresses[name])

    def wait_until_ready(self) -> None:
        for name in sorted(self.children.all, key=lambda name: name != "redis"):
            self.children.wait_until(partial(self.is_ready, name), name)
        for log in self.logs if self._standbys else ():
            self.leading(log)

    def add(self, name: str, words: Sequence[str], options: Mapping[str, str]) -> None:
        """Run a `kaisho` command as one more child."""
        self.children.add(name, [*KAISHO, *words], Settings({}).replacing(options).environment)

    def describe(self, **more: str) -> None:
        """Write connection.json, from which the command line finds the venue."""
        found = {
            "address": self.address,
            "nats_url": self.nats_url,
            "keys": {name: str(self.folder.keys / f"{name}.key") for name in self.keys},
            "tls_certificate": self._gateway_options.get("tls_cert", ""),
            "custodian_address": self.custodian_address,
        }
        self.folder.write(self.folder.connection, json.dumps(found | more, indent=2, ensure_ascii=False))

    def _launch(self) -> None:
        folder = self.folder
        port = self.ports.exactly(self._host, self._port, "the gRPC API (--port)")
        nats_port = self.ports.exactly(LOOPBACK, self._nats_port, "NATS (--nats-port)")
        before = folder.read(folder.venue) if folder.holds_a_venue() else {}
        self.shards: int = self._shards or before.get("shards", 1)
        self.logs = [*_UNSHARDED, *(f"matching-{shard}" for shard in range(self.shards))]
        self.keys = bootstrap_keys.ensure(folder.keys)
        self.nats = Nats(folder, self.children, self.ports, nats_port, self._nats_nodes)
        self.nats_url = self.nats.public_url
        self.redis = Redis(folder, self.children, self.ports, saves=self._data is not None)
        options = self._shared_options()
        self.rulebook = self.rulebook or before.get("rulebook")
        if self.manual_clock is None:
            self.manual_clock = before.get("manual_clock", False)
        if json.loads(self.rulebook or "{}").get("custody") is not None and not os.environ.get("KAISHO_CUSTODIAN"):
            options |= self._launch_custodian()
        if self._data is not None or self._archive is not None:
            options |= self._launch_archive(options, before)
        self.settings = Settings({}).replacing(options)
        for log in self.logs:
            service, _, shard = log.partition("-")
            for ordinal, name in enumerate(_numbered(log, 1 + self._standbys)):
                words = ["serve", service, "--shard", shard or "0", "--listen", self.addresses[name]]
                self.add(name, words, options | {"ordinal": str(ordinal)})
        reachable = {"0.0.0.0": LOOPBACK, "[::]": "[::1]"}.get(self._host, self._host)
        for ordinal, name in enumerate(self.gateways):
            own_port = port if name == "gateway" else self.ports.any()
            self.addresses[name] = f"{reachable}:{own_port}"
            words = ["serve", "gateway", "--listen", f"{self._host}:{own_port}"]
            own = {"keys_dir": str(folder.keys), "ordinal": str(ordinal)}
            self.add(name, words, options | own | self._gateway_options)
        self.address = self.addresses["gateway"]

    def _shared_options(self) -> dict[str, str]:
        options = dict.fromkeys(_CLEARED, "") | {
            "nats_url": self.nats.url,
            "redis_url": self.redis.url,
            "token": self.folder.secrets()["token"],
            "shards": str(self.shards),
            "replicas": str(self._nats_nodes),
            "elect": str(self._standbys > 0),
            "rolling_upgrade": "false",
            "clock": {None: "", False: "wall", True: "manual"}[self.manual_clock],
            "start": _exact_instant(self._start_ns) if self._start_ns else "",
        }
        if self.rulebook:
            options["rulebook_file"] = str(self.folder.write(self.folder.path / "run/rulebook.json", self.rulebook))
        for log in self.logs:
            own = {name: f"{LOOPBACK}:{self.ports.any()}" for name in _numbered(log, 1 + self._standbys)}
            options[f"{log}_addresses"] = ",".join(own.values())
            self.addresses |= own
        return options | self._options

    def _launch_archive(self, options: Mapping[str, str], before: Mapping[str, str]) -> dict[str, str]:
        """An archive that is not in the data folder is remembered, since the venue cannot do without it."""
        address = self.addresses["archive"] = f"{LOOPBACK}:{self.ports.any()}"
        self._archive = location_of(self._archive or before.get("archive", ""))
        own = {"archive": self._archive or str(self.folder.archive), "archive_catalog": str(self.folder.catalog)}
        self.add("archive", ["serve", "archive", "--listen", address], {**options, **own})
        return {"archive_addresses": address}

    def _launch_custodian(self) -> dict[str, str]:
        address = self.custodian_address = self.addresses["custodian"] = f"{LOOPBACK}:{self.ports.any()}"
        options = {"custodian": address}
        own = dict.fromkeys(_CLEARED, "") | {"custodian_data": str(self.folder.path / "custodian")}
        self.add("custodian", ["serve", "custodian", "--listen", address], own)
        return options

    def _record(self) -> None:
        started = {"shards": self.shards, "manual_clock": self.manual_clock, "rulebook": self.rulebook}
        started |= {"archive": self._archive} if self._archive else {}
        self.folder.write(self.folder.venue, json.dumps(started, indent=2, ensure_ascii=False))
        self.describe()

    def _stop_in_order(self) -> None:
        """Callers go first, then the services, which need NATS for their snapshots."""
        servers = [*self.nats.addresses, "redis", "custodian"]
        services = [name for name in self.children.all if name.partition(".")[0] in self.logs]
        nats_is_up = any(map(is_open, self.nats.addresses.values()))
        self.children.stop(name for name in self.children.all if name not in servers and name not in services)
        self.children.stop(services, signal.SIGTERM if nats_is_up else signal.SIGKILL)
        self.children.stop(self.children.all)

    def _named(self, name: str) -> str:
        name = "matching-0" if name == "matching" else name
        if name not in self.children.all:
            raise LocalError(f"There is no process named {name!r}; there are {', '.join(self.children.all)}.")
        return name


def _numbered(name: str, count: int) -> list[str]:
    return [name, *(f"{name}.{number}" for number in range(1, count))]


def _exact_instant(time_ns: int) -> str:
    return f"{times.local(time_ns):%Y-%m-%dT%H:%M:%S}.{time_ns % times.SECOND:09d}Z"
