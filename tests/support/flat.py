"""The two venues with flat margin, each with two rich accounts, `m` and `n`, that make its prices."""

from itertools import count

from kaisho_sim.scenario import document
from kaisho_sim.scenario.script import step_of
from support.story import Story

CFD = "BTC-CFD/JPY"


class Market(Story):
    def __init__(self, venue, symbol, start, **changes):
        super().__init__(venue, symbol, start if "T" in start else f"2026-03-02T{start}:00+09:00", **changes)
        self._ids = count(1)

    def next_id(self):
        return f"o-{next(self._ids)}"

    def rest(self, side, quantity, price, account="m", symbol=None):
        """Returns the order's id."""
        name, where = self.next_id(), f", symbol: {symbol}" if symbol else ""
        terms = f"id: {name}, account: {account}, side: {side}, qty: {quantity}, price: {price}{where}"
        self.play(f"- order: {{{terms}}}")
        return name

    def take(self, account, side, quantity, price, symbol=None, depth=None):
        """Trade with `m`, who shows the quantity, or `depth` if given, and then withdraws what is left."""
        shown = self.rest("sell" if side == "buy" else "buy", depth or quantity, price, symbol=symbol)
        taker = self.rest(side, quantity, price, account, symbol)
        self.play(f"[{{get_order: {taker}, expect: {{status: filled}}}}, {{cancel: {shown}, expect: {{}}}}]")
        return taker

    def attempt(self, step):
        """The result of one step, which may be a refusal."""
        return step_of(document.parse(step, "story"), self._header).play(self._driver)[0]

    def notices(self, account):
        return [(each["kind"], each["rule"]) for each in self.play(f"- notices: {account}")["notices"]]


class Cfd(Market):
    """Spot is 10,000,000, and nothing has traded. `start` is a time on Monday 2 March 2026, or a timestamp."""

    def __init__(self, start="10:00", waive=(), **changes):
        super().__init__("bitflyer-cfd", CFD, start, **changes)
        self.play("""
        - price: {asset: BTC, value: 10000000}
        - account: {id: m, deposit: {JPY: 50000000000}}
        - account: {id: n, deposit: {JPY: 50000000000}}
        """)
        for breaker in waive:
            self.play(f"- call: {{WaiveBreaker: {{breaker: {breaker}}}}}")

    def holder(self, deposit, quantity=1, side="buy", name="a", terms=""):
        self.play(f"- account: {{id: {name}, deposit: {{{deposit}}}, {terms}}}")
        self.take(name, side, quantity, 10_000_000)
        return self

    def move(self, last, spot=None):
        self.play(f"- price: {{asset: BTC, value: {spot or last}}}")
        self.take("n", "buy", "0.01", last)
        return self


class Ftx(Market):
    """BTC is at 10,000, ETH at 1,000 and the dollar at 100 yen, five seconds after `start`."""

    def __init__(self, symbol="BTC-PERP", start="10:00", **changes):
        super().__init__("ftx-japan", symbol, start, **changes)
        self.play("""
        - price: {asset: BTC, value: 10000}
        - price: {asset: ETH, value: 1000}
        - price: {asset: USD/JPY, value: 100}
        - advance: 5s
        - account: {id: m, deposit: {USD: 1000000000, JPY: 100000000000, BTC: 100000}}
        - account: {id: n, deposit: {USD: 1000000000, JPY: 100000000000, BTC: 100000}}
        """)

    def holder(self, deposit, quantity=1, side="buy", name="a", terms=""):
        """With the book left empty, the mark is the index."""
        self.play(f"- account: {{id: {name}, deposit: {{{deposit}}}, {terms}}}")
        self.take(name, side, quantity, 10_000, depth=400)
        return self

    def index(self, price, asset="BTC", wait="305s"):
        """By default, long enough for limits near the new price to be allowed."""
        self.play(f"[{{price: {{asset: {asset}, value: {price}}}}}, {{advance: {wait}}}]")
        return self
