"""The chaos run's client. It trades, records every answer, and afterwards compares the venue's state with them."""

import random
import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Final

from kaisho import Client
from kaisho.errors import Refused
from kaisho.records import ExecutionReport, Outcome, Side
from kaisho.subscription import Subscription
from kaisho.v1 import ledger_pb2, trading_pb2
from kaisho.v1.orders_pb2 import OrderStatus

# Enough names that every shard has some.
SYMBOLS: Final = ("AAA", "BBB", "CCC", "DDD", "EEE", "FFF")
_ACCOUNTS: Final = ("ann", "bob", "cat", "dan")
_FUNDS: Final = 10**9
_ORDERS_PER_ROUND: Final = 20
_MAX_LEFT_OPEN: Final = 100
# Keeps the load within what a small machine can verify afterwards.
_ROUND_GAP_S: Final = 0.1


@dataclass
class Observations:
    """Orders are known by account and client order id."""

    placed: dict[tuple[str, str], Outcome] = field(default_factory=dict)
    cancelled: dict[tuple[str, str], Outcome] = field(default_factory=dict)
    deposited: Counter[tuple[str, str]] = field(default_factory=Counter)
    reports: list[ExecutionReport] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)


class ChaosClient:
    def __init__(self, client: Client, seed: int) -> None:
        self.observed = Observations()
        self.rounds = 0
        self._client = client
        self._random = random.Random(seed)
        self._stopping = threading.Event()
        self._answered_s = time.monotonic()
        self._longest_wait_s = 0.0
        self._threads = ThreadPoolExecutor(2, "chaos-client")
        self._running: list[Future[None]] = []

    def begin(self) -> None:
        client = self._client
        for symbol in SYMBOLS:
            client.add_instrument(symbol, base=symbol, quote="USD", tick="1", lot="1")
        for account in _ACCOUNTS:
            client.open_account(account)
            for asset in ("USD", *SYMBOLS):
                self._deposit(account, asset, _FUNDS)
        self._reports = client.reports(after=0)
        self._answered_s = time.monotonic()
        self._running = [self._threads.submit(self._trade), self._threads.submit(self._listen, self._reports)]

    def has_done(self, rounds: int) -> bool:
        """Whether this many rounds are complete. Raises any error that has stopped one of its threads."""
        for each in self._running:
            if each.done():
                each.result()
        return self.rounds >= rounds

    def take_longest_wait_s(self) -> float:
        longest_s, self._longest_wait_s = self._longest_wait_s, 0
        return longest_s

    def pause(self) -> None:
        """Stop trading, once every instruction sent has its answer."""
        self._stopping.set()
        self._running.pop(0).result()

    def close(self) -> None:
        self._stopping.set()
        self._threads.shutdown(wait=False)

    def discrepancies(self) -> list[str]:
        """Everything in which the venue now differs from what was observed."""
        self._client.advance()
        found = [*self.observed.refusals, *self._check_orders(), *self._check_money()]
        return found + list(self._client.call(ledger_pb2.AuditRequest()).breaks)

    def _trade(self) -> None:
        rng, client = self._random, self._client
        left_open: list[tuple[str, str]] = []
        while not self._stopping.wait(_ROUND_GAP_S):
            sent: list[tuple[dict[tuple[str, str], Outcome], tuple[str, str], Future[Outcome]]] = []
            for number in range(_ORDERS_PER_ROUND):
                account, name = key = rng.choice(_ACCOUNTS), f"{self.rounds}-{number}"
                # Each account keeps to one side, so that none trades with itself.
                side: Side = "buy" if _ACCOUNTS.index(account) % 2 else "sell"
                quantity, symbol, price = rng.randint(1, 9), rng.choice(SYMBOLS), rng.randint(97, 103)
                answer = client.nowait.place(account, side, quantity, symbol, price=price, client_order_id=name)
                sent.append((self.observed.placed, key, answer))
                left_open.append(key)
            while len(left_open) > _MAX_LEFT_OPEN:
                key = left_open.pop(0)
                sent.append((self.observed.cancelled, key, client.nowait.cancel(*key)))
            for answers, key, answer in sent:
                try:
                    answers[key] = answer.result()
                except Refused as refusal:
                    self.observed.refusals.append(f"An instruction for {key} was refused: {refusal}")
            # An order has its own id to guard it. A deposit has none, so one applied twice would show.
            self._deposit(rng.choice(_ACCOUNTS), "USD", rng.randint(1, 1000))
            now_s = time.monotonic()
            self._longest_wait_s, self._answered_s = max(self._longest_wait_s, now_s - self._answered_s), now_s
            self.rounds += 1

    def _deposit(self, account: str, asset: str, amount: int) -> None:
        self._client.deposit(account, asset, amount)
        self.observed.deposited[account, asset] += amount

    def _listen(self, reports: Subscription[ExecutionReport]) -> None:
        for report in reports:
            if report.fill is not None:
                self.observed.reports.append(report)

    def _check_orders(self) -> Iterator[str]:
        client, observed = self._client, self.observed
        orders = [
            order
            for account in _ACCOUNTS
            for kind in (trading_pb2.ListOpenOrdersRequest, trading_pb2.ListOrderHistoryRequest)
            for order in client.items(kind(account=account))
        ]
        held = Counter((order.account, order.client_order_id) for order in orders)
        yield from (f"The order {key} was acknowledged, and is lost." for key in observed.placed if key not in held)
        for order in orders:
            key = order.account, order.client_order_id
            placed, cancelled = observed.placed.get(key), observed.cancelled.get(key)
            if placed is None or held[key] > 1:
                yield f"The order {key} is in the venue {held[key]} times, and was acknowledged {int(bool(placed))}."
            elif order.order_id != placed.order_id or _filled(order.filled) < placed.filled:
                yield f"The order {key} is {order.order_id} with {order.filled} filled, but was {placed}."
            elif cancelled and (
                order.status == OrderStatus.ORDER_STATUS_OPEN or _filled(order.filled) != cancelled.filled
            ):
                yield f"The order {key} has gone on since its cancel was acknowledged as {cancelled}."

    def _check_money(self) -> Iterator[str]:
        client = self._client
        listed = sorted(
            (fill for account in _ACCOUNTS for fill in client.fills(account)), key=lambda each: each.sequence
        )
        deadline_s = time.monotonic() + 30
        while len(self.observed.reports) < len(listed) and self.has_done(0) and time.monotonic() < deadline_s:
            time.sleep(0.05)
        if self.observed.reports != listed:
            yield f"The stream reported {len(self.observed.reports)} fills, which differ from the {len(listed)} listed."
        expected = _balances(self.observed.deposited, self.observed.reports)
        for account in _ACCOUNTS:
            portfolio = client.portfolio(account)
            for asset in ("USD", *SYMBOLS):
                if (total := portfolio.balance(asset).total) != expected[account, asset]:
                    yield f"{account} has {total} {asset}; its deposits and fills come to {expected[account, asset]}."


def _filled(text: str) -> Decimal:
    return Decimal(text or 0)


def _balances(deposited: Counter[tuple[str, str]], fills: Sequence[ExecutionReport]) -> dict[tuple[str, str], Decimal]:
    balances = {key: Decimal(amount) for key, amount in deposited.items()}
    for report in fills:
        assert report.fill is not None
        bought = report.fill.quantity if report.side == "buy" else -report.fill.quantity
        balances[report.account, report.symbol] += bought
        balances[report.account, "USD"] -= bought * report.fill.price
    return balances
