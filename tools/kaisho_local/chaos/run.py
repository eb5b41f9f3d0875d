"""One chaos run: a throwaway venue, one fault after another, and the reckoning afterwards."""

import random
import time
from collections.abc import Callable, Collection
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Final

from kaisho import Client
from kaisho.errors import CallFailed
from kaisho_local import store
from kaisho_local.chaos import plan
from kaisho_local.chaos.client import ChaosClient
from kaisho_local.chaos.injection import Injector
from kaisho_local.chaos.plan import Fault
from kaisho_local.chaos.sandbox import Sandbox
from kaisho_local.errors import LocalError
from kaisho_local.venue import LocalVenue
from kaisho_local.verification import verify_venue
from kaisho_rulebook.loading import load
from kaisho_runtime.live.transport import jetstream
from kaisho_runtime.live.transport.nats_client import NatsClient

_TIMEOUT_S: Final = 120
# Snapshots and archiving come often, so that faults land on them too, and most of history is read from the archive.
_OPTIONS: Final = {"snapshot_work_ms": "200", "archive_segment_bytes": "100000", "archive_interval_ms": "2000"}
# A silent fault lasts at least this long, so that the venue notices it even if trading does not.
_SILENCE_S: Final = 3


@dataclass(frozen=True)
class Layout:
    name: str
    shards: int = 1
    standbys: int = 0
    gateways: int = 1
    nats_nodes: int = 1


SINGLE: Final = Layout("single")
REPLICATED: Final = Layout("replicated", shards=2, standbys=1, gateways=2, nats_nodes=3)


@dataclass
class Report:
    """Its fields are keys of `kaisho chaos --json`."""

    layout: str
    seed: int
    # The faults injected, in order.
    blows: list[Fault] = field(default_factory=list)
    acknowledged: int = 0
    fills: int = 0
    archive_files: int = 0
    problems: list[str] = field(default_factory=list)


def run(
    layout: Layout, count: int, kinds: Collection[str], seed: int, data: Path | None, on_fault: Callable[[Fault], None]
) -> Report:
    """With no `kinds`, it counts kills, and adds a few other faults."""
    report, rng = Report(layout.name, seed), random.Random(seed)
    venue = LocalVenue(
        load("basic"),
        data,
        shards=layout.shards,
        standbys=layout.standbys,
        gateways=layout.gateways,
        nats_nodes=layout.nats_nodes,
        archive="",
        options=_OPTIONS,
    )
    try:
        with ExitStack() as stack:
            sandbox = Sandbox() if set(kinds) & set(plan.SANDBOXED) else None
            injector = Injector(venue, sandbox, steps_clocks="step" in kinds)
            stack.enter_context(venue)
            if sandbox is not None:
                stack.callback(sandbox.close)
            client = stack.enter_context(closing(ChaosClient(stack.enter_context(_client(venue)), seed)))
            client.begin()
            trial = _Trial(venue, layout, injector, client)
            mixed = islice(plan.mixture(venue, kinds, rng), count)
            for fault in mixed if kinds else plan.kills(venue, count, layout.standbys > 0, rng):
                time.sleep(rng.uniform(0, 0.2))
                trial.inject(fault)
                report.blows.append(fault)
                on_fault(fault)
            client.pause()
            _reckon(venue, client, report)
    except (LocalError, CallFailed) as error:
        report.problems.append(str(error))
    return report


def _client(venue: LocalVenue) -> Client:
    addresses = [venue.addresses[name] for name in venue.gateways]
    return Client(addresses, venue.keys["operator"], timeout_s=_TIMEOUT_S, retry_s=_TIMEOUT_S)


def _reckon(venue: LocalVenue, client: ChaosClient, report: Report) -> None:
    report.problems += client.discrepancies()
    with store.archive_reader(str(venue.folder.archive)) as archive:
        findings = store.run(venue.nats.url, lambda nats: verify_venue(nats, archive))
    report.problems += findings.problems
    report.archive_files = findings.archive_files
    report.acknowledged = len(client.observed.placed) + len(client.observed.cancelled) + client.rounds
    report.fills = len(client.observed.reports)


@dataclass
class _Trial:
    venue: LocalVenue
    layout: Layout
    injector: Injector
    client: ChaosClient

    def inject(self, fault: Fault) -> None:
        """Where there are spares, trading must go on while the fault lasts."""
        venue, has_spares = self.venue, self.layout.standbys > 0
        victim = venue.leading(fault.target) if fault.target in venue.logs else fault.target
        self._wait_for_trading(fault)
        self.client.take_longest_wait_s()
        began_s = time.monotonic()
        with self.injector.in_force(fault, victim):
            if has_spares and fault.target in venue.logs and fault.kind != "step":
                venue.children.wait_until(
                    lambda: venue.leader(fault.target, besides=victim), f"a standby after {fault}"
                )
                fault.takeover_s = round(time.monotonic() - began_s, 2)
            if fault.kind not in ("kill", "wipe"):
                time.sleep(max(began_s + _SILENCE_S - time.monotonic(), 0))
            if has_spares:
                self._wait_for_trading(fault)
        self._wait_until_whole()
        self._wait_for_trading(fault)
        fault.wait_s = round(self.client.take_longest_wait_s(), 2)

    def _wait_for_trading(self, fault: Fault) -> None:
        # The round under way may have been answered before the fault.
        rounds = self.client.rounds + 2
        self.venue.children.wait_until(lambda: self.client.has_done(rounds), f"trading around the fault '{fault}'")

    def _wait_until_whole(self) -> None:
        """So that each fault is the only one."""
        venue = self.venue
        venue.wait_until_ready()
        if self.layout.nats_nodes > 1:
            venue.children.wait_until(self._is_replicated, "NATS's replicas to catch up")

    def _is_replicated(self) -> bool:
        try:
            return store.run(self.venue.nats.url, _replicas_are_current)
        except LocalError:
            # The cluster is still electing.
            return False


async def _replicas_are_current(client: NatsClient) -> bool:
    for stream in (await jetstream.api(client, "STREAM.NAMES"))["streams"]:
        info = await jetstream.stream_info(client, stream)
        if info is None or not all(each["current"] for each in info["cluster"]["replicas"]):
            return False
    return True
