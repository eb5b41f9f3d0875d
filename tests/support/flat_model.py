"""One account's margin, worked out from the rule text in fractions. It is told only of trades and prices."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil


@dataclass
class Position:
    quantity: Fraction = Fraction(0)
    entry: Fraction = Fraction(0)
    # The size that has seen an 18:00, and the execution value of the rest.
    aged: Fraction = Fraction(0)
    fresh: Fraction = Fraction(0)

    def trade(self, quantity, price):
        size = abs(self.quantity)
        closed = min(size, abs(quantity)) if quantity * self.quantity < 0 else 0
        if closed > self.aged:
            self.fresh *= (size - closed) / (size - self.aged)
        self.aged = max(0, self.aged - closed)
        self.entry = (self.entry * (size - closed) / size if size else 0) + (abs(quantity) - closed) * price
        self.fresh += (abs(quantity) - closed) * price
        self.quantity += quantity


@dataclass
class Resting:
    symbol: str
    side: int
    left: Fraction
    price: Fraction
    closing: bool


class Account:
    """`cash` has every derivative trade paid for in full, so equity is that plus what is held, however it is booked."""

    def __init__(self, cfd, symbols):
        self.cfd = cfd
        self.cash = self.coins = Fraction(0)
        self.positions = {symbol: Position() for symbol in symbols}
        self.orders = {}

    def margin(self, value):
        return ceil(value / 2) if self.cfd else value / 2

    def hold(self, value):
        """FX-12 counts an order's fee, at the highest rate."""
        return self.margin(value) + (0 if self.cfd else value * Fraction(7, 10_000))

    def equity(self, index, marks):
        """BF-10, FX-12, before what orders hold."""
        held = sum(position.quantity * marks[symbol] for symbol, position in self.positions.items())
        return self.cash + self.coins * index / 2 + held

    def spare(self, index, marks):
        """BF-9, FX-13."""
        values = [each.aged * index + each.fresh if self.cfd else each.entry for each in self.positions.values()]
        holds = sum(self.hold(order.left * order.price) for order in self.orders.values() if not order.closing)
        return self.equity(index, marks) - sum(map(self.margin, values)) - holds

    def would_close(self, symbol, side, quantity):
        """BF-8, C-12."""
        used = sum(order.left for order in self.orders.values() if order.closing and order.symbol == symbol)
        return quantity <= -side * self.positions[symbol].quantity - (0 if self.cfd else used)

    def class_again(self, symbol):
        """C-12."""
        orders = [order for order in self.orders.values() if order.symbol == symbol]
        for order in orders:
            order.closing = False
        for order in orders:
            order.closing = self.would_close(symbol, order.side, order.left)
