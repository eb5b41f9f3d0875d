"""What holds of the Equity Protection Process in any crowd and any crash (MT-16 to MT-21, C-17)."""

import random
from collections import Counter, defaultdict
from decimal import Decimal
from functools import cache

import pytest

from kaisho.v1 import accounts_pb2, prices_pb2
from kaisho_domain.events.matching import Traded
from kaisho_domain.events.risk import Entry, Notice
from support import Story

SEEDS = range(12)
INSURANCE_FUND = "liquidity-pool"
# By margin currency: each symbol's asset, and a size worth 5,000 USD.
CONTRACTS = {
    "USD": {"PF_XBTUSD": ("BTC", "0.1"), "FF_XBTUSD_260327": ("BTC", "0.1"), "PF_ETHUSD": ("ETH", "2.5")},
    "BTC": {"PI_XBTUSD": ("BTC", "5000")},
}
OPENING = {"BTC": 50000, "ETH": 2000}


class Crash:
    """Highly leveraged accounts trade with each other, and then both assets jump, so that both sides can fail at once.

    Every third account has a rich sibling of the same member, with positions and a resting order of its own.
    """

    def __init__(self, seed):
        self.choose = choose = random.Random(seed)
        self.story = Story("cf-mtf", "PF_XBTUSD", fees=bool(seed % 2), shards=1 + seed % 3)
        self.members, self.orders, self.events = {INSURANCE_FUND: INSURANCE_FUND}, 0, []
        self.move(OPENING)
        self.story.play(
            f"- deposit: {{account: {INSURANCE_FUND}, asset: USD, amount: {choose.choice([1, 5000, 1000000])}}}"
        )
        self.traders = [*self.crowd("USD", 14, 1), *self.crowd("BTC", 6, Decimal("0.00002"))]
        self.before = {name: self.positions(name) for name in self.members}
        self.story.venue.observers.append(lambda logged: self.events.extend(logged.events((Traded, Entry, Notice))))
        for _ in range(4):
            halted = choose.random() < 0.3 and self.story.play("- halt: {}")
            self.move({asset: round(price * choose.uniform(0.93, 1.07)) for asset, price in OPENING.items()})
            self.story.play("[{advance: 10s}, {resume: {}}]" if halted else "- advance: 10s")
        for factor in (0.5, 2):
            self.move({asset: round(price * factor) for asset, price in OPENING.items()})
        self.make_a_market()
        self.story.play("- advance: 100s")

    def make_a_market(self):
        """A partial liquidation waits for someone to trade with. Given that, it has at most ten steps."""
        for name in self.members:
            self.story.play(f"- call: {{CancelAllOrders: {{account: {name}}}}}")
        self.before[self.open("last", "last", "USD", 1_000_000_000)] = {}
        for symbol, (base, size) in CONTRACTS["USD"].items():
            for side, away in (("buy", -1), ("sell", 1)):
                self.order("last", side, symbol, 100 * Decimal(size), 2 * OPENING[base] + away)

    def move(self, prices):
        fed = [{"asset": asset, "value": str(value)} for asset, value in prices.items()]
        self.story.venue.call(prices_pb2.SubmitPricesRequest(prices=fed))

    def open(self, name, member, asset, amount):
        self.members[name] = member
        self.story.play(
            f"- account: {{id: {name}, member: {member}, margin_currency: {asset}, deposit: {{{asset}: {amount}}}}}"
        )
        return name

    def order(self, account, side, symbol, size, price, terms=""):
        self.orders += 1
        self.story.play(
            f"- order: {{id: o{self.orders}, account: {account}, side: {side}, symbol: {symbol}, qty: {size}, "
            f"price: {price}{terms}}}\n  expect: {{qty: {size}}}"
        )

    def crowd(self, asset, count, dollar):
        choose, contracts = self.choose, CONTRACTS[asset]
        names = [f"{asset}{number}" for number in range(count)]
        for name in names:
            self.open(name, name, asset, choose.randint(400, 1500) * dollar)
        siblings = [self.open(f"{name}-other", name, asset, 1_000_000 * dollar) for name in names[::3]]
        maker = self.open(f"{asset}-maker", f"{asset}-maker", asset, 1_000_000 * dollar)
        for _ in range(2 * count):
            symbol = choose.choice(list(contracts))
            size, price = Decimal(contracts[symbol][1]) * choose.randint(1, 4), OPENING[contracts[symbol][0]]
            seller, buyer = choose.sample(names + siblings, 2)
            self.order(seller, "sell", symbol, size, price)
            self.order(buyer, "buy", symbol, size, price, ", tif: ioc")
            self.story.play(f"- call: {{CancelAllOrders: {{account: {seller}}}}}")
        for symbol, (base, size) in contracts.items():
            for account in (maker, choose.choice(siblings)):
                for side, sign in (("buy", -1), ("sell", 1)):
                    away = choose.choice([0.005, 0.015, 0.04])
                    self.order(account, side, symbol, size, round(OPENING[base] * (1 + sign * away)))
            for account in choose.sample([maker, *siblings, *names], 2):
                self.story.play(
                    f"- call: {{SetAssignment: {{account: {account}, symbol: {symbol}, quantity: {size}}}}}"
                )
        return names

    def portfolio(self, name):
        return self.story.venue.call(accounts_pb2.GetPortfolioRequest(account=name))

    def positions(self, name):
        return {each.symbol: int(Decimal(each.quantity).scaleb(8)) for each in self.portfolio(name).positions}

    def of_kind(self, kind):
        return [event for event in self.events if isinstance(event, kind)]


crash = cache(Crash)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_process_ends_and_leaves_no_account_below_zero(seed):
    run = crash(seed)
    told = Counter((notice.account, notice.kind) for notice in run.of_kind(Notice))
    assert sum(told[name, "liquidation_started"] for name in run.traders) >= 5
    for name in run.members.keys() - {INSURANCE_FUND}:
        portfolio = run.portfolio(name)
        assert told[name, "liquidation_started"] == told[name, "liquidation_ended"], name
        assert Decimal(portfolio.equity) >= Decimal(portfolio.required_margin) >= 0, name
        assert portfolio.positions or all(Decimal(each.total) >= 0 for each in portfolio.balances), name
    run.story.audit()


@pytest.mark.parametrize("seed", SEEDS)
def test_no_forced_trade_flips_or_enlarges_a_position(seed):
    """The traders have no orders of their own, so only taking an assignment can add to what one holds."""
    run = crash(seed)
    held = defaultdict(int, {(name, symbol): size for name in run.members for symbol, size in run.before[name].items()})
    for traded in run.of_kind(Traded):
        closes = {}
        for name, side in ((traded.buyer, 1), (traded.seller, -1)):
            closes[name] = traded.quantity <= -side * held[name, traded.symbol]
            held[name, traded.symbol] += side * traded.quantity
        if traded.on_book:
            assert all(closed for name, closed in closes.items() if name in run.traders), traded
        else:
            assert (all if traded.kind == "unwind" else any)(closes.values()), traded
    assert {key: size for key, size in held.items() if size} == {
        (name, symbol): size for name in run.members for symbol, size in run.positions(name).items()
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_only_an_unwind_touches_another_account_of_the_member(seed):
    run = crash(seed)
    for traded in run.of_kind(Traded):
        assert traded.kind == "unwind" or run.members[traded.buyer] != run.members[traded.seller], traded
        assert INSURANCE_FUND not in (traded.buyer, traded.seller), traded
    for entry in run.of_kind(Entry):
        accounts = {name for name, _, _ in entry.legs if name in run.members}
        assert len({run.members[name] for name in accounts}) == len(accounts), entry
    siblings = {notice.kind for notice in run.of_kind(Notice) if notice.account.endswith("-other")}
    assert not siblings & {"liquidation_started", "liquidation_step", "orders_cancelled"}


def test_the_crashes_reach_every_stage_and_unwind_failing_accounts_against_each_other():
    rules, most_at_once, failing_counterparties = set(), 0, 0
    for seed in SEEDS:
        failing = set()
        for notice in crash(seed).of_kind(Notice):
            if notice.kind == "liquidation_started":
                failing.add(notice.account)
            elif notice.kind == "liquidation_ended":
                failing.remove(notice.account)
            elif notice.kind == "liquidation_step" and notice.figures["quantity"] != "0":
                rules.add(notice.rule)
            failing_counterparties += notice.kind == "unwound" and notice.account in failing
            most_at_once = max(most_at_once, len(failing))
    assert rules == {"MT-17", "MT-18", "MT-19", "MT-20", "MT-21"}
    assert most_at_once >= 6
    assert failing_counterparties >= 3
