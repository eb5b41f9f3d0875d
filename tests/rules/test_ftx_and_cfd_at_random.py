"""Random orders, prices, transfers and time, with each decision held against a second reckoning of margin."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from kaisho_domain import money, times
from kaisho_domain.events.funding import FundingDue
from kaisho_domain.events.matching import Traded
from kaisho_domain.events.risk import Entry
from support.flat import CFD, Cfd, Ftx
from support.flat_model import Account, Resting

STEPS = 350
TRADERS = ("a", "b", "c", "d")
# The venue rounds each amount to 8 decimals, and the model rounds nothing.
DUST = Fraction(1, 10_000)


def exact(units):
    return Fraction(units, money.ONE)


def written(value):
    return money.text(int(value * money.ONE))


class Run:
    def __init__(self, cfd, seed):
        self.cfd, self.dice, self.seen = cfd, random.Random(seed), Counter()
        self.story = Cfd(waive=["price", "divergence"]) if cfd else Ftx(fees=True)
        self.symbols = [CFD] if cfd else ["BTC-PERP", "BTC-20260626"]
        self.currency, self.index = ("JPY", 10_000_000) if cfd else ("USD", 10_000)
        self.accounts = {name: Account(cfd, self.symbols) for name in TRADERS}
        self.moved, self.funding = set(), Counter()
        self.story.venue.observers.append(self.observe)
        for name in TRADERS:
            self.story.play(f"- account: {{id: {name}}}")
            self.deposit(name)
        self.quote()

    def observe(self, logged):
        for event in logged.events((Traded, FundingDue, Entry)):
            if isinstance(event, Traded):
                self.traded(event)
            elif isinstance(event, FundingDue):
                for account in self.accounts.values():
                    account.cash -= event.rate * exact(event.price) * account.positions[event.symbol].quantity
            else:
                self.booked(event)

    def traded(self, trade):
        for name, side in ((trade.buyer, 1), (trade.seller, -1)):
            # A trade with itself leaves an account's position as it was.
            if name in self.accounts and trade.buyer != trade.seller:
                quantity, price = side * exact(trade.quantity), exact(trade.price)
                self.accounts[name].positions[trade.symbol].trade(quantity, price)
                self.accounts[name].cash -= quantity * price
                self.moved.add((name, trade.symbol))

    def booked(self, entry):
        for name, asset, amount in entry.legs:
            if entry.kind == "funding" and not name.startswith("@"):
                self.funding.update(net=exact(amount), gross=abs(exact(amount)))
            if entry.kind == ("conversion" if self.cfd else "fee") and name in self.accounts:
                self.credit(name, asset, exact(amount))

    def credit(self, name, asset, amount):
        self.accounts[name].coins += amount * (asset == "BTC")
        self.accounts[name].cash += amount * (asset != "BTC")

    def marks(self):
        found = {symbol: self.story.play(f"- prices: {symbol}")["mark"] for symbol in self.symbols}
        return {symbol: Fraction(mark or self.index) for symbol, mark in found.items()}

    def quote(self):
        for name in ("m", "n"):
            self.story.play(f"- call: {{CancelAllOrders: {{account: {name}}}}}")
        middle = self.index * self.dice.randint(995, 1005) // 1000
        for symbol in self.symbols:
            for name, side, price in (("m", "buy", middle * 999 // 1000), ("n", "sell", middle * 1001 // 1000)):
                terms = f"account: {name}, symbol: {symbol}, side: {side}, price: {price}"
                self.story.attempt(f"order: {{id: {self.story.next_id()}, {terms}, qty: {100 if self.cfd else 150}}}")

    def deposit(self, name):
        asset, amount = self.dice.choice([(self.currency, self.index // 4), ("BTC", Fraction(1, 2))])
        self.story.play(f"- deposit: {{account: {name}, asset: {asset}, amount: {written(amount)}}}")
        self.credit(name, asset, amount)

    def withdraw(self, name):
        spare, asset = self.accounts[name].spare(self.index, self.marks()), self.dice.choice([self.currency, "BTC"])
        weight, step = (Fraction(self.index, 2), Fraction(1, 100)) if asset == "BTC" else (1, 1)
        amount = max(1, abs(spare) * self.dice.choice([Fraction(1, 3), 1]) / weight // step + self.dice.randint(0, 1))
        amount *= step
        result = self.story.attempt(f"withdraw: {{account: {name}, asset: {asset}, amount: {written(amount)}}}")
        self.seen["withdrawal " + result["status"]] += 1
        if result["status"] == "ok":
            assert amount * weight <= spare + DUST
            self.credit(name, asset, -amount)

    def order(self, name):
        account, marks, dice = self.accounts[name], self.marks(), self.dice
        symbol, side, spare = dice.choice(self.symbols), dice.choice([1, -1]), account.spare(self.index, marks)
        limit = dice.choice([0, 1, 1]) * self.index * dice.randint(985, 1015) // 1000
        price = Fraction(limit or marks[symbol])
        size = max(1, min(250, abs(spare) * 2 / price * dice.choice([40, 98, 100, 101, 110]) // 1)) / Fraction(100)
        closing, order_id = account.would_close(symbol, side, size), self.story.next_id()
        terms = f"account: {name}, symbol: {symbol}, side: {'buy' if side > 0 else 'sell'}, qty: {written(size)}"
        result = self.story.attempt(f"order: {{id: {order_id}, {terms}{f', price: {limit}' if limit else ''}}}")
        needed = account.hold(size * price) + (0 if self.cfd else max(0, side * size * (price - marks[symbol])))
        if result["status"] != "rejected":
            account.orders[order_id] = Resting(symbol, side, size, price, closing)
            self.seen["closed" if closing else "opened"] += 1
            at_fills = sum(Fraction(at) * Fraction(quantity) for at, quantity in result["fills"]) / 2
            assert closing or max(needed, at_fills) <= spare + DUST
        elif result["rule"] in ("BF-9", "FX-13"):
            self.seen["refused"] += 1
            assert not closing
            # What a sale or a market order would get is known only to the book.
            others = sum(
                max(0, each.side * each.left * (each.price - marks[each.symbol])) for each in account.orders.values()
            )
            assert side < 0 or not limit or needed + (0 if self.cfd else others) > spare - DUST

    def cancel(self, name):
        if orders := list(self.accounts[name].orders):
            self.story.play(f"- cancel: {self.dice.choice(orders)}")

    def reprice(self, _):
        self.index = self.index * self.dice.choice([75, 90, 97, 103, 110, 130]) // 100
        self.story.play(f"- price: {{asset: BTC, value: {self.index}}}")
        self.advance(6 * times.MINUTE)
        self.quote()

    def wait(self, _):
        self.advance(self.dice.randint(1, 600) * times.MINUTE)

    def advance(self, duration_ns):
        """BF-14 is charged here, on what is held a moment before 18:00."""
        now_ns = self.story.venue.now_ns
        roll_ns = now_ns + (9 * times.HOUR - now_ns - 1) % times.DAY + 1
        if self.cfd and roll_ns <= now_ns + duration_ns:
            self.story.play(f"- advance: {times.instant_text(roll_ns - times.SECOND)}")
            last = self.marks()[CFD]
            for account in self.accounts.values():
                position = account.positions[CFD]
                account.cash -= Fraction(4, 10_000) * last * abs(position.quantity)
                position.aged, position.fresh = abs(position.quantity), 0
        self.story.play(f"- advance: {times.instant_text(now_ns + duration_ns)}")

    def catch_up(self):
        for name, account in self.accounts.items():
            listed = self.story.play(f"- call: {{ListOpenOrders: {{account: {name}}}}}")["orders"]
            live = {each["client_order_id"]: each for each in listed}
            account.orders = {order_id: order for order_id, order in account.orders.items() if order_id in live}
            for order_id, order in account.orders.items():
                order.left = Fraction(live[order_id]["quantity"]) - Fraction(live[order_id]["filled"])
                order.price = Fraction(live[order_id]["price"])
        for name, symbol in self.moved:
            self.accounts[name].class_again(symbol)
        self.moved.clear()

    def compare(self, name):
        shown = self.story.play(f"- portfolio: {name}")
        spare = Fraction(shown["equity"]) - Fraction(shown["required_margin"])
        assert abs(spare - self.accounts[name].spare(self.index, self.marks())) < DUST


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("cfd", [False, True], ids=["ftx-japan", "bitflyer-cfd"])
def test_nobody_opens_or_withdraws_beyond_margin_and_funding_sums_to_zero(cfd, seed):
    """BF-8 to BF-10, BF-14, BF-15, FX-10, FX-12, FX-13, C-12."""
    run = Run(cfd, seed)
    actions = [run.order] * 9 + [run.withdraw] * 3 + [run.reprice] * 2 + [run.deposit, run.cancel, run.wait, run.wait]
    for _ in range(STEPS):
        name = run.dice.choice(TRADERS)
        run.dice.choice(actions)(name)
        run.catch_up()
        run.compare(name)
    carried = [
        Fraction(position["accrued_funding"])
        for name in (*TRADERS, "m", "n")
        for position in run.story.play(f"- call: {{ListPositions: {{account: {name}}}}}")["positions"]
    ]
    assert -DUST < run.funding["net"] + sum(carried) <= 0 < run.funding["gross"]
    assert set(run.seen) == {"opened", "closed", "refused", "withdrawal ok", "withdrawal rejected"}
    run.story.audit()
