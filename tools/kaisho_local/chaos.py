"""Killing a throwaway venue's processes, one after another, while a witness trades on it."""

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
from kaisho_local.errors import LocalError
from kaisho_local.venue import LocalVenue
from kaisho_local.witness import Witness
from kaisho_rulebook.loading import load
from kaisho_runtime.live.snapshots.verification import verify
from kaisho_sim.assembly import service_named

_PATIENCE_S: Final = 120
# Snapshots come often, so that kills land on them too.
_OPTIONS: Final = {"snapshot_work_ms": "200"}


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
class Blow:
    # "kill", "pause" (SIGSTOP, until a standby has taken over) or "wipe" (Redis).
    kind: str
    target: str
    # The longest that the witness waited for a round of answers.
    wait_s: float = 0
    # From the blow until a standby was leading.
    takeover_s: float | None = None


@dataclass
class Report:
    layout: str
    seed: int
    blows: list[Blow] = field(default_factory=list)
    acknowledged: int = 0
    fills: int = 0
    problems: list[str] = field(default_factory=list)


def run(layout: Layout, kills: int, seed: int, data: Path | None, tell: Callable[[Blow], None]) -> Report:
    report = Report(layout.name, seed)
    venue = LocalVenue(
        load("basic"),
        data,
        shards=layout.shards,
        standbys=layout.standbys,
        gateways=layout.gateways,
        nats_nodes=layout.nats_nodes,
        options=_OPTIONS,
    )
    try:
        with venue, _client(venue) as client, closing(Witness(client, seed)) as witness:
            witness.begin()
            for blow in _plan(venue, layout, kills, random.Random(seed)):
                _strike(venue, layout, witness, blow)
                report.blows.append(blow)
                tell(blow)
            witness.pause()
            report.problems += witness.objections()
            report.problems += store.run(venue.nats.url, lambda nats: verify(nats, service_named)).problems
            report.acknowledged = len(witness.notes.placed) + len(witness.notes.cancelled) + witness.rounds
            report.fills = len(witness.notes.reports)
    except (LocalError, CallFailed) as error:
        report.problems.append(str(error))
    return report


def _client(venue: LocalVenue) -> Client:
    addresses = [address for name, address in venue.addresses.items() if name.startswith("gateway")]
    return Client(addresses, venue.keys["operator"], timeout_s=_PATIENCE_S, retry_s=_PATIENCE_S)


def _plan(venue: LocalVenue, layout: Layout, kills: int, choose: random.Random) -> Iterator[Blow]:
    """Every process has its turn before any has a second. Each round also wipes Redis, and pauses a leader."""
    targets = [*venue.logs, *venue.nats.addresses, "redis", *(name for name in venue.addresses if "gateway" in name)]
    while kills > 0:
        blows = [Blow("kill", target) for target in islice(choose.sample(targets, len(targets)), kills)]
        kills -= len(blows)
        blows.append(Blow("wipe", "redis"))
        if layout.standbys:
            blows.append(Blow("pause", choose.choice(("risk", "matching-0"))))
        for blow in choose.sample(blows, len(blows)):
            time.sleep(choose.uniform(0, 0.2))
            yield blow


def _strike(venue: LocalVenue, layout: Layout, witness: Witness, blow: Blow) -> None:
    def wait_for_trading() -> None:
        # The round under way may have been answered before the blow.
        rounds = witness.rounds + 2
        venue.children.wait_until(lambda: witness.has_done(rounds), f"trading after the {blow.kind} of {blow.target}")

    wait_for_trading()
    witness.take_longest_wait_s()
    if blow.kind == "wipe":
        with redis.Redis.from_url(venue.redis.url, protocol=2) as connection:
            connection.flushall()
    elif blow.target in venue.logs and layout.standbys:
        _depose(venue, blow, wait_for_trading)
    else:
        venue.kill(blow.target)
        if {"nats": layout.nats_nodes, "gateway": layout.gateways}.get(blow.target.partition(".")[0], 1) > 1:
            wait_for_trading()
        venue.start(blow.target)
    wait_for_trading()
    blow.wait_s = round(witness.take_longest_wait_s(), 2)


def _depose(venue: LocalVenue, blow: Blow, wait_for_trading: Callable[[], None]) -> None:
    """Trading must go on while the leader is still gone."""
    venue.wait_until_ready()
    while (leader := venue.leader(blow.target)) is None:
        wait_for_trading()
    struck_s = time.monotonic()
    if blow.kind == "pause":
        os.kill(venue.pid(leader), signal.SIGSTOP)
    else:
        venue.kill(leader)
    venue.children.wait_until(
        lambda: venue.leader(blow.target, besides=leader), f"a standby to take over {blow.target}"
    )
    blow.takeover_s = round(time.monotonic() - struck_s, 2)
    wait_for_trading()
    if blow.kind == "pause":
        os.kill(venue.pid(leader), signal.SIGCONT)
    venue.start(leader)
