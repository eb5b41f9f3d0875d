"""Whether costs stay flat as the venue grows: many accounts, deep books, and many liquidations at once."""

import gc
import tracemalloc
from functools import partial
from random import Random
from statistics import median
from typing import Any, Final

from kaisho.v1 import margin_pb2
from kaisho_bench import market
from kaisho_bench.cores import START_NS, Cores
from kaisho_bench.flows import ACCOUNTS, ADD, MIDDLE, Command, Flow
from kaisho_bench.timing import seconds
from kaisho_domain.events.risk import Notice
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue

_MOVES: Final = 300
_DEEP_SPREAD: Final = 10_000


def _with_positions(accounts: int, deposit: str, **changes: Any) -> Cores:
    """Accounts 0, 2, 4... are long one lot, and the others short. Positions are valued at the index."""
    cores = Cores(market.rulebook(**market.MARKED, **changes))
    cores.load([market.index_at(MIDDLE)])
    cores.load(market.funding(range(accounts), deposit))
    orders = (Command(ADD, number, -1 if number % 2 else 1, MIDDLE, 1) for number in range(accounts))
    cores.load(market.batches(orders, account_of=lambda number: number))
    return cores


def price_move(rounds: int, many: int, few: int) -> dict[str, Any]:
    """The index wanders within 1%, which causes no margin call at five times leverage."""
    venues = {accounts: _with_positions(accounts, "200") for accounts in (many, few)}
    random = Random(3)

    def each_move(cores: Cores) -> float:
        moves = cores.prepared(market.index_at(MIDDLE + random.randint(-1000, 1000)) for _ in range(_MOVES))
        return cores.seconds_in("risk", moves) / _MOVES

    timed = [{accounts: each_move(cores) for accounts, cores in venues.items()} for _ in range(rounds)]
    return {
        "price_move_100k_vs_1k": median(each[many] / each[few] for each in timed),
        "price_move_us": {str(accounts): 1e6 * median(each[accounts] for each in timed) for accounts in venues},
    }


def deep_book(rounds: int, count: int, deep: int, shallow: int) -> dict[str, Any]:
    """The same mix on both books, each command picking evenly among all that rests."""
    venues = {}
    for resting in (deep, shallow):
        flow, cores = Flow(4, _DEEP_SPREAD), Cores(market.rulebook())
        cores.load(market.setup())
        cores.load(market.batches(flow.opening(resting)))
        venues[resting] = (flow, cores)

    def each_command(resting: int) -> float:
        flow, cores = venues[resting]
        prepared = cores.prepared(market.batches(flow.mix(count, resting)))
        took = seconds(partial(cores.play, prepared))
        cores.check_none_refused(prepared)
        return took / count

    timed = [{resting: each_command(resting) for resting in venues} for _ in range(rounds)]
    return {
        "deep_book_vs_shallow": median(each[deep] / each[shallow] for each in timed),
        "deep_book_us": {str(resting): 1e6 * median(each[resting] for each in timed) for resting in venues},
    }


def memory(resting: int) -> dict[str, Any]:
    """What each service's state grows by, per order, when it is restored from a snapshot: so nothing is shared."""
    venue = SimulatedVenue(all_services(), market.rulebook(), START_NS, keep_history=False)
    for request in market.setup():
        venue.call(request)
    before = _restored_bytes(venue)
    for batch in market.batches(Flow(5, _DEEP_SPREAD // 10).opening(resting)):
        market.check_not_refused(venue.call(batch))
    after = _restored_bytes(venue)
    return {"bytes_per_resting_order": {log: round((after[log] - before[log]) / resting) for log in after}}


def _restored_bytes(venue: SimulatedVenue) -> dict[str, int]:
    sizes = {}
    for log, machine in venue.machines.items():
        if batch := machine.flush():
            venue.append(machine, batch)
        snapshot, fresh = machine.snapshot(), type(machine)(machine.service, machine.shard)
        tracemalloc.start()
        fresh.restore(snapshot)
        gc.collect()
        sizes[log] = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
    return sizes


def liquidations(count: int) -> dict[str, Any]:
    """One fall in the index liquidates every long, and a deep bid takes them all."""
    cores = _with_positions(2 * count, "110")
    ended: list[Notice] = []
    bidder = 2 * count + ACCOUNTS
    cores.load(market.funding([bidder]))
    cores.load(market.batches([Command(ADD, bidder, 1, MIDDLE * 93 // 100, count)], account_of=lambda number: number))
    cores.observers.append(
        lambda logged: ended.extend(each for each in logged.events((Notice,)) if each.kind == "liquidation_ended")
    )
    took = seconds(partial(cores.play, cores.prepared([market.index_at(MIDDLE * 93 // 100)])))
    if len(ended) != count or any(
        each.liquidating for each in cores.call(margin_pb2.ListAccountsAtRiskRequest()).accounts
    ):
        raise RuntimeError(f"{len(ended)} of {count} accounts were liquidated.")
    return {"liquidations": {"accounts": count, "seconds": took}}
