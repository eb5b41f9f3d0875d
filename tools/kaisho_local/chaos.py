"""Killing a throwaway venue's processes, one after another, while the chaos client trades on it."""

import os
import random
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Final

import redis

from kaisho import Client
from kaisho.errors import CallFailed
from kaisho_local import store
from kaisho_local.chaos_client import ChaosClient
from kaisho_local.errors import LocalError
from kaisho_local.venue import LocalVenue
from kaisho_local.verification import verify_venue
from kaisho_rulebook.loading import load

_TIMEOUT_S: Final = 120
# Snapshots and archiving come often, so that kills land on them too, and most of history is read from the archive.
_OPTIONS: Final = {"snapshot_work_ms": "200", "archive_segment_bytes": "100000", "archive_interval_ms": "2000"}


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
class InjectedFault:
    # "kill", "pause" (SIGSTOP, until a standby has taken over) or "wipe" (Redis).
    kind: str
    target: str
    # The longest that the chaos client waited for a round of answers.
    wait_s: float = 0
    # From the fault until a standby was leading.
    takeover_s: float | None = None


@dataclass
class Report:
    layout: str
    seed: int
    # The faults injected, in order. The fields of Report and InjectedFault are the keys of `kaisho chaos --json`.
    blows: list[InjectedFault] = field(default_factory=list)
    acknowledged: int = 0
    fills: int = 0
    archive_files: int = 0
    problems: list[str] = field(default_factory=list)


def run(layout: Layout, kills: int, seed: int, data: Path | None, on_fault: Callable[[InjectedFault], None]) -> Report:
    report = Report(layout.name, seed)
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
        with venue, _client(venue) as client, closing(ChaosClient(client, seed)) as chaos_client:
            chaos_client.begin()
            for fault in _plan(venue, layout, kills, random.Random(seed)):
                _inject(venue, layout, chaos_client, fault)
                report.blows.append(fault)
                on_fault(fault)
            chaos_client.pause()
            report.problems += chaos_client.discrepancies()
            with store.archive_reader(str(venue.folder.archive)) as archive:
                findings = store.run(venue.nats.url, lambda nats: verify_venue(nats, archive))
            report.problems += findings.problems
            report.archive_files = findings.archive_files
            report.acknowledged = (
                len(chaos_client.observed.placed) + len(chaos_client.observed.cancelled) + chaos_client.rounds
            )
            report.fills = len(chaos_client.observed.reports)
    except (LocalError, CallFailed) as error:
        report.problems.append(str(error))
    return report


def _client(venue: LocalVenue) -> Client:
    addresses = [address for name, address in venue.addresses.items() if name.startswith("gateway")]
    return Client(addresses, venue.keys["operator"], timeout_s=_TIMEOUT_S, retry_s=_TIMEOUT_S)


def _plan(venue: LocalVenue, layout: Layout, kills: int, rng: random.Random) -> Iterator[InjectedFault]:
    """Every process has its turn before any has a second. Each round also wipes Redis, and pauses a leader."""
    targets = [*venue.logs, *venue.nats.addresses, "redis", "archive"]
    targets += [name for name in venue.addresses if "gateway" in name]
    while kills > 0:
        faults = [InjectedFault("kill", target) for target in islice(rng.sample(targets, len(targets)), kills)]
        kills -= len(faults)
        faults.append(InjectedFault("wipe", "redis"))
        if layout.standbys:
            faults.append(InjectedFault("pause", rng.choice(("risk", "matching-0"))))
        for fault in rng.sample(faults, len(faults)):
            time.sleep(rng.uniform(0, 0.2))
            yield fault


def _inject(venue: LocalVenue, layout: Layout, chaos_client: ChaosClient, fault: InjectedFault) -> None:
    def wait_for_trading() -> None:
        # The round under way may have been answered before the fault.
        rounds = chaos_client.rounds + 2
        venue.children.wait_until(
            lambda: chaos_client.has_done(rounds), f"trading after the {fault.kind} of {fault.target}"
        )

    wait_for_trading()
    chaos_client.take_longest_wait_s()
    if fault.kind == "wipe":
        with redis.Redis.from_url(venue.redis.url, protocol=2) as connection:
            connection.flushall()
    elif fault.target in venue.logs and layout.standbys:
        _fail_over(venue, fault, wait_for_trading)
    else:
        venue.kill(fault.target)
        if {"nats": layout.nats_nodes, "gateway": layout.gateways}.get(fault.target.partition(".")[0], 1) > 1:
            wait_for_trading()
        venue.start(fault.target)
    wait_for_trading()
    fault.wait_s = round(chaos_client.take_longest_wait_s(), 2)


def _fail_over(venue: LocalVenue, fault: InjectedFault, wait_for_trading: Callable[[], None]) -> None:
    """Trading must go on while the leader is still gone."""
    venue.wait_until_ready()
    while (leader := venue.leader(fault.target)) is None:
        wait_for_trading()
    injected_s = time.monotonic()
    if fault.kind == "pause":
        os.kill(venue.pid(leader), signal.SIGSTOP)
    else:
        venue.kill(leader)
    venue.children.wait_until(
        lambda: venue.leader(fault.target, besides=leader), f"a standby to take over {fault.target}"
    )
    fault.takeover_s = round(time.monotonic() - injected_s, 2)
    wait_for_trading()
    if fault.kind == "pause":
        os.kill(venue.pid(leader), signal.SIGCONT)
    venue.start(leader)
