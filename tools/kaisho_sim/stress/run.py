"""One stress run, from an empty venue to its audit."""

import hashlib
from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random

from kaisho.v1 import ledger_pb2, prices_pb2, venue_pb2
from kaisho_domain import money
from kaisho_domain.instruments import Instrument
from kaisho_rulebook.loading import from_json
from kaisho_sim.stress.candles import Candle, path_through
from kaisho_sim.stress.client import StressClient
from kaisho_sim.stress.makers import MarketMakers
from kaisho_sim.stress.report import Outcome
from kaisho_sim.stress.settings import PER_DOLLAR, Settings
from kaisho_sim.stress.setup import choose_instruments, open_backstops, open_traders, seed_insurance_fund
from kaisho_sim.stress.statistics import SLOTS, RunStatistics
from kaisho_sim.stress.traders import Traders
from kaisho_sim.venue import SimulatedVenue


def run_stress(
    rulebook: str, candles: Sequence[Candle], settings: Settings, progress: Callable[[int, int], None] | None = None
) -> Outcome:
    """`progress` is told how many steps are done, and of how many."""
    path = list(path_through(candles))
    run = _Run(rulebook, candles, path[-1][0], settings)
    for step, (time_ns, price) in enumerate(path):
        run.trade(step, len(path))
        run.move(time_ns, price)
        if progress:
            progress(step + 1, len(path))
    return run.outcome()


class _Run:
    def __init__(self, rulebook: str, candles: Sequence[Candle], end_ns: int, settings: Settings) -> None:
        self._rules = rules = from_json(rulebook)
        self._settings = settings
        scale = settings.scale or PER_DOLLAR.get(rules.currency, Fraction(1))
        self._client = client = StressClient(rulebook, candles[0].time_ns, scale)
        self._venue = client.venue
        self._price = max(1, client.scaled(candles[0].open))
        self._instruments = choose_instruments(client, rules, settings, self._price, end_ns)
        self._statistics = RunStatistics(candles[0].time_ns, end_ns, min(SLOTS, len(candles)))
        self._statistics.symbols = [instrument.symbol for instrument in self._instruments]
        self._statistics.states.update(client.states)
        self._venue.observers.append(self._statistics.observe)
        # A composite index is made at fixed times, so a price is sent early enough to be in it at its step.
        self._index_delay_ns = rules.index.composite.every if rules.index and rules.index.composite else 0
        self._submit_price()
        self._advance_clock(candles[0].time_ns + self._index_delay_ns)

        rng = Random(settings.seed)
        self._makers = [MarketMakers(client, each, settings, rng, self._price) for each in self._instruments]
        self._traders = [
            Traders(client, instrument, makers, settings, rng)
            for instrument, makers in zip(self._instruments, self._makers, strict=True)
        ]
        self._leverage = open_traders(client, rules, self._instruments, self._traders, settings)
        open_backstops(client, rules, self._instruments, settings, self._price)
        self._insurance_fund = seed_insurance_fund(client, rules, settings)
        self._requote()

    def _advance_clock(self, time_ns: int) -> None:
        if time_ns > self._venue.now_ns:
            self._client.require(venue_pb2.AdvanceClockRequest(to_time_ns=time_ns))

    def move(self, time_ns: int, price: int) -> None:
        """The makers see a price just before the venue does, so a liquidation never finds stale quotes to hit."""
        self._advance_clock(time_ns - self._index_delay_ns)
        self._price = max(1, self._client.scaled(price))
        refused_before = self._client.refusals.total()
        self._requote()
        self._submit_price()
        self._advance_clock(time_ns)
        if self._client.refusals.total() > refused_before:
            # Quotes that were too far from the old index may be allowed now.
            self._requote()

    def trade(self, step: int, steps: int) -> None:
        self._client.send(
            [
                order
                for instrument, traders in zip(self._instruments, self._traders, strict=True)
                if self._state(instrument) in ("continuous", "auction")
                for order in traders.act(step, steps, self._state(instrument) == "auction")
            ]
        )

    def _state(self, instrument: Instrument) -> str:
        return self._client.states.get(instrument.symbol, "continuous")

    def _requote(self) -> None:
        self._client.send(
            [
                instruction
                for instrument, makers in zip(self._instruments, self._makers, strict=True)
                for instruction in makers.requote(self._price, self._state(instrument) not in ("closed", "halted"))
            ]
        )

    def _submit_price(self) -> None:
        self._statistics.outside_price(self._venue.now_ns + self._index_delay_ns, self._price)
        price = prices_pb2.OutsidePrice(asset=self._instruments[0].base, value=money.text(self._price))
        self._client.require(prices_pb2.SubmitPricesRequest(prices=[price]))

    def _worth(self, asset: str, amount: int) -> int:
        """In the venue's currency. The only other asset in a run is the one whose price this is."""
        return amount if asset == self._rules.currency else amount * self._price // money.ONE

    def outcome(self) -> Outcome:
        client, rules = self._client, self._rules
        portfolios = [client.portfolio(account) for account in client.accounts]
        debts = [
            self._worth(each.margin_currency, -equity)
            for each in portfolios
            if (equity := money.parse(each.equity or "0")) < 0
        ]
        insurance_fund_change, borne = None, 0
        if rules.waterfall:
            balances = client.portfolio(rules.waterfall.pool).balances
            insurance_fund_change = (
                sum(self._worth(each.asset, money.parse(each.total)) for each in balances) - self._insurance_fund
            )
            # Here a deficit does not stay in the account: the venue bears it.
            borne = sum(self._worth(asset, amount) for asset, amount in self._statistics.deficits.items())
        audit = self._venue.call(ledger_pb2.AuditRequest())
        return Outcome(
            venue=rules.title or rules.name,
            currency=rules.currency,
            seed=self._settings.seed,
            accounts=self._settings.accounts,
            leverage=money.rate_text(self._leverage),
            statistics=self._statistics,
            orders=client.orders,
            refusals=client.refusals,
            negative_accounts=len(debts),
            uncovered_loss=sum(debts) + borne,
            still_liquidating=sum(each.liquidating for each in portfolios),
            insurance_fund_change=insurance_fund_change,
            balanced=audit.balanced,
            breaks=list(audit.breaks),
            state_hash=state_hash(self._venue),
        )


def state_hash(venue: SimulatedVenue) -> str:
    """Over every service's snapshot. The venue cannot be used afterwards: its last records are not delivered."""
    digest = hashlib.sha256()
    for machine in venue.machines.values():
        if batch := machine.flush():
            venue.append(machine, batch)
        digest.update(hashlib.sha256(machine.snapshot().SerializeToString(deterministic=True)).digest())
    return digest.hexdigest()
