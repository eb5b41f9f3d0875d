"""Seeded order flows. Each is worked out against a book, so that it only ever touches orders that are resting."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import Final, NamedTuple

from kaisho_bench.bare_book import BareBook
from kaisho_files.lobster import Step

ADD, TAKE, CANCEL, MOVE, REDUCE = range(5)
MIDDLE: Final = 100_000
ACCOUNTS: Final = 1000
RESTING: Final = 1000
_SPREAD: Final = 375


class Command(NamedTuple):
    """Prices are in ticks and quantities in lots. A move's or a cancel's quantity is what was left of the order."""

    action: int
    order_id: int
    side: int
    price: int
    quantity: int


class Flow:
    def __init__(self, seed: int, spread: int = _SPREAD) -> None:
        self._random, self._spread = Random(seed), spread
        self.book = BareBook()
        self._ids: list[int] = []
        self._count = 0

    def _add(self, reach: int = 0) -> Command:
        random = self._random
        side = random.choice((1, -1))
        self._count += 1
        command = Command(
            ADD, self._count, side, MIDDLE - side * random.randint(1 - reach, self._spread), random.randint(1, 20)
        )
        self.book.add(*command[1:])
        self._ids.append(self._count)
        return command

    def _pick(self) -> Command:
        """Cancel a resting order, chosen evenly."""
        ids = self._ids
        while True:
            place = self._random.randrange(len(ids))
            order = self.book.resting.get(ids[place])
            if order is not None:
                self.book.cancel(order.order_id)
                return Command(CANCEL, order.order_id, order.side, order.price, order.remaining)
            ids[place] = ids[-1]
            ids.pop()

    def opening(self, resting: int = RESTING) -> list[Command]:
        return [self._add() for _ in range(resting)]

    def mix(self, count: int, resting: int = RESTING) -> Iterator[Command]:
        """exchange-core's mix: 9% GTC, 3% IOC, 6% cancel, 82% price moves. The IOCs' size keeps the book's steady."""
        random, book = self._random, self.book
        for _ in range(count):
            draw, full = random.random(), len(book.resting) > resting
            if draw < 0.09:
                yield self._add()
            elif draw < 0.12:
                side = random.choice((1, -1))
                self._count += 1
                command = Command(
                    TAKE, self._count, side, MIDDLE + side * self._spread, random.randint(1, 40 if full else 4)
                )
                book.take(*command[1:])
                yield command
            elif draw < 0.18:
                yield self._pick()
            else:
                _, order_id, side, price, left = self._pick()
                price += random.choice((-3, -2, -1, 1, 2, 3))
                book.add(order_id, side, price, left)
                yield Command(MOVE, order_id, side, price, left)
            book.trades.clear()

    def adds_and_cancels(self, count: int) -> list[Command]:
        """About as many of each, with some of the adds trading."""
        return [self._pick() if len(self.book.resting) > RESTING else self._add(reach=10) for _ in range(count)]


def from_lobster(steps: Iterable[Step], tick: int) -> list[Command]:
    book, totals, commands = BareBook(), {}, []
    for step in steps:
        side, order = 1 if step.buys else -1, book.resting.get(step.order)
        if step.action == "add":
            totals[step.order] = step.quantity
            commands.append(Command(ADD, step.order, side, step.price_units // tick, step.quantity))
            book.add(*commands[-1][1:])
        elif step.action == "execute":
            commands.append(Command(TAKE, step.line, -side, step.price_units // tick, step.quantity))
            book.take(*commands[-1][1:])
        elif (
            order is not None
            and step.action == "amend"
            and (less := totals[step.order] - step.quantity) < order.remaining
        ):
            totals[step.order] = step.quantity
            commands.append(Command(REDUCE, step.order, side, order.price, less))
            book.reduce(step.order, less)
        elif order is not None:
            commands.append(Command(CANCEL, step.order, side, order.price, order.remaining))
            book.cancel(step.order)
    return commands
