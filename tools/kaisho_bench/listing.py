"""What an order costs with a whole market's issues listed, against one: every service's core, in one process."""

import json
import random
import time
from statistics import median
from typing import Final

from kaisho.v1.accounts_pb2 import OpenAccountRequest
from kaisho.v1.equities_pb2 import Issue, LoadIssuesRequest
from kaisho.v1.orders_pb2 import NewOrder
from kaisho.v1.trading_pb2 import Instruction, PlaceOrderRequest, TradeRequest
from kaisho.v1.types_pb2 import SIDE_BUY, SIDE_SELL
from kaisho_domain import times
from kaisho_rulebook.loading import load
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue

_PRESET: Final = "odx-pts"
_START: Final = "2026-03-02T10:00:00+09:00"
_ACCOUNTS: Final = [f"firm-{number}" for number in range(20)]
_BASE_PRICE: Final = 1000


class _Trial:
    """A venue with some issues listed, and a seeded flow of orders in the first `traded` of them."""

    def __init__(self, listed: int, traded: int) -> None:
        rulebook = load(_PRESET, changes={"shares": {"issues": False}})
        self._venue = SimulatedVenue(all_services(), rulebook, times.parse_instant(_START), keep_history=False)
        issues = [
            Issue(symbol=str(1000 + number), base_price=str(_BASE_PRICE), unit="100", listed_shares="100000000")
            for number in range(listed)
        ]
        self._venue.call(LoadIssuesRequest(issues=issues))
        for account in _ACCOUNTS:
            self._venue.call(OpenAccountRequest(account=account))
        self._symbols = [issue.symbol for issue in issues[:traded]]
        self._random = random.Random(1)
        self._sent = 0

    def microseconds_per_order(self, orders: int, batch: int) -> float:
        requests = [TradeRequest(instructions=[self._order() for _ in range(batch)]) for _ in range(orders // batch)]
        start = time.process_time()
        responses = [self._venue.call(request) for request in requests]
        elapsed = time.process_time() - start
        if refused := [result.refusal for each in responses for result in each.results if result.HasField("refusal")]:
            raise RuntimeError(f"The benchmark's orders must be accepted, but: {refused[0].reason}")
        return elapsed * 1e6 / (len(requests) * batch)

    def _order(self) -> Instruction:
        draw = self._random.random
        self._sent += 1
        buying = draw() < 0.5
        # Three in ten are priced across the middle.
        away = int(draw() * 10) - 3
        order = NewOrder(
            client_order_id=str(self._sent),
            symbol=self._symbols[int(draw() * len(self._symbols))],
            side=SIDE_BUY if buying else SIDE_SELL,
            quantity="100",
            price=str(_BASE_PRICE - away if buying else _BASE_PRICE + away),
        )
        return Instruction(place=PlaceOrderRequest(account=_ACCOUNTS[int(draw() * len(_ACCOUNTS))], order=order))


def measure(issues: int = 4403, orders: int = 2000, rounds: int = 7) -> dict[str, float]:
    """Median CPU microseconds an order, singly and in batches of 100, and each one's ratio to that with one issue.

    "listed" is the same flow as "one", in one issue of the many; "spread" is a flow over all of them. The three take
    turns, so that a change in the machine's speed falls on all alike.
    """
    trials = {"one": _Trial(1, 1), "listed": _Trial(issues, 1), "spread": _Trial(issues, issues)}
    figures: dict[str, float] = {"issues": issues}
    for label, batch in (("single", 1), ("batched", 100)):
        costs = [[trial.microseconds_per_order(orders, batch) for trial in trials.values()] for _ in range(rounds)]
        for name, cost in zip(trials, zip(*costs, strict=True), strict=True):
            figures[f"{label}_{name}_us"] = round(median(cost), 1)
        for name in ("listed", "spread"):
            figures[f"{label}_{name}_ratio"] = round(figures[f"{label}_{name}_us"] / figures[f"{label}_one_us"], 2)
    return figures


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
