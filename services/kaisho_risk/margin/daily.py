"""What is done to every position once a day: the rollover charge, and settlement at the mark."""

from collections.abc import Callable

from kaisho_domain import money, times
from kaisho_domain.events.risk import Configured, clearing_account
from kaisho_domain.instruments import money_down, money_up
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_rulebook.margin import DailySettlement, Rollover
from kaisho_runtime.core import Core


class DailyTask:
    """A task that runs at one time each day. The service's list of tasks orders those that share a time."""

    def __init__(self, core: Core, name: str, time_of_day_ns: int, task: Callable[[], None]) -> None:
        self._core, self._time_of_day_ns, self._task = core, time_of_day_ns, task
        self._timer = core.timer(name, self._run)

    def configured(self, _: Configured) -> None:
        self._schedule()

    def _schedule(self) -> None:
        self._timer.set(times.next_daily(self._core.now_ns, self._time_of_day_ns, self._core.rulebook.zone))

    def _run(self, _: str) -> None:
        self._task()
        self._schedule()


def roll_over(accounts: Accounts, listings: Listings, prices: Prices, rollover: Rollover) -> None:
    for account in accounts.holders():
        for symbol, held in account.positions().items():
            instrument = listings.all[symbol]
            if price := prices.valuation(instrument):
                held.charges += money_up(money.times_up(instrument.notional(held.quantity, price), rollover.rate))
            held.aged, held.fresh = abs(held.quantity), 0
        accounts.changed(account)


def settle(accounts: Accounts, listings: Listings, prices: Prices, ledger: Ledger, settlement: DailySettlement) -> None:
    for account in accounts.holders():
        for symbol, held in account.positions().items():
            instrument = listings.all[symbol]
            price = prices.valuation(instrument)
            if price and instrument.kind != "option":
                value, asset = instrument.value(held.quantity, price), instrument.settlement_asset
                gain, held.cost = money_down(value - held.cost), value
                ledger.move(
                    "daily_settlement", clearing_account(symbol), account.id, asset, gain, settlement.rule, symbol
                )
