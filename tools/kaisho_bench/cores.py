"""The book, and the cores, in one process."""

import time
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.internal.log_pb2 import Request
from kaisho.routes import route_of, routes
from kaisho_bench import flows, market, peers
from kaisho_bench.flows import Command, Flow
from kaisho_bench.timing import seconds, undisturbed
from kaisho_domain import money, times
from kaisho_domain.events.matching import Traded
from kaisho_files.lobster import read_flow
from kaisho_sim.assembly import service_named
from kaisho_sim.venue import SimulatedVenue

START_NS: Final = times.parse_instant("2026-03-02T10:00:00Z")


class Cores(SimulatedVenue):
    """Risk and matching, and funding for prices. Requests arrive encoded; events pass between them as objects."""

    def __init__(self, rulebook: str) -> None:
        super().__init__(
            [service_named(name) for name in ("risk", "matching", "funding")], rulebook, START_NS, keep_history=False
        )

    def prepared(self, requests: Iterable[Message]) -> list[tuple[str, Request]]:
        return [(route_of(request).call.owner, self.envelope(request)) for request in requests]

    def play(self, prepared: Sequence[tuple[str, Request]]) -> None:
        for log, envelope in prepared:
            self.submit(log, envelope)
            self.settle()

    def seconds_in(self, log: str, prepared: Sequence[tuple[str, Request]]) -> float:
        """Play requests, and time one service's share of the work."""
        spent, machine = 0.0, self.machines[log]
        with undisturbed():
            for owner, envelope in prepared:
                self.submit(owner, envelope)
                self.run(owner)
                start = time.perf_counter()
                batch = machine.work(0)
                spent += time.perf_counter() - start
                if batch is not None:
                    self.deliver(self.append(machine, batch))
                self.settle()
        return spent

    def load(self, requests: Iterable[Message]) -> None:
        prepared = self.prepared(requests)
        for log, envelope in prepared:
            self.submit(log, envelope)
        self.settle()
        self.check_none_refused(prepared)

    def check_none_refused(self, prepared: Sequence[tuple[str, Request]]) -> None:
        for _, envelope in prepared:
            market.check_not_refused(routes()[envelope.type].response.FromString(self.replies.pop(envelope.id).payload))


def book(lobster: Path | None, rounds: int, count: int) -> dict[str, Any]:
    others = peers.installed()
    named = {"add_cancel": Flow(1).adds_and_cancels(count)}
    if lobster is not None:
        named["lobster"] = flows.from_lobster(read_flow(lobster), 1)
    figures = {name: _book_on(commands, {"kaisho": peers.ours, **others}, rounds) for name, commands in named.items()}
    ratios = [each["ratio"] for each in figures.values()]
    return {"book_vs_fastest_peer": min(ratios) if others else None, "book": figures}


def _book_on(flow: list[Command], runners: dict[str, peers.Runner], rounds: int) -> dict[str, Any]:
    commands = peers.plain(flow)
    volumes = {name: volume for name, runner in runners.items() if (volume := runner(commands)()) >= 0}
    if len(set(volumes.values())) > 1:
        raise RuntimeError(f"The books traded different volumes: {volumes}")
    timed = [{name: seconds(partial(runner, commands)) for name, runner in runners.items()} for _ in range(rounds)]
    ratios = [
        min((took for name, took in each.items() if name != "kaisho"), default=0) / each["kaisho"] for each in timed
    ]
    rates = {name: round(len(commands) / median(each[name] for each in timed)) for name in runners}
    return {"ratio": median(ratios), "per_second": rates, "volume": volumes}


def core(rounds: int, count: int) -> dict[str, Any]:
    flow = Flow(2)
    opening, mix = flow.opening(), list(flow.mix(count))
    peer = peers.installed().get("lightmatchingengine")
    ours, theirs = [], []
    for _ in range(rounds):
        took, volume = _cores_on(opening, mix)
        ours.append(took)
        if peer is not None:
            theirs.append(seconds(partial(peer, peers.plain(opening + mix))) * len(mix) / len(opening + mix))
            if volume != peer(opening + mix)():
                raise RuntimeError("The cores and lightmatchingengine traded different volumes.")
    return {
        "core_vs_lightmatchingengine": median(their / our for our, their in zip(ours, theirs, strict=True))
        if theirs
        else None,
        "core": {
            "per_second": round(count / median(ours)),
            "peer_per_second": round(count / median(theirs)) if theirs else None,
        },
    }


def _cores_on(opening: list[Command], mix: list[Command]) -> tuple[float, int]:
    cores, trades = Cores(market.rulebook()), []
    cores.load(market.setup())
    cores.load(market.batches(opening))
    # It has given the index, and plays no further part.
    del cores.machines["funding"]
    cores.observers.append(lambda logged: trades.extend(logged.events((Traded,))) if logged.log != "risk" else None)
    prepared = cores.prepared(market.batches(mix))
    took = seconds(partial(cores.play, prepared))
    cores.check_none_refused(prepared)
    return took, sum(trade.quantity for trade in trades) // money.ONE
