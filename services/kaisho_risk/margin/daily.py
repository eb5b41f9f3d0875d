"""What is done to every position once a day: the rollover charge, and settlement at the mark."""

from collections.abc import Callable

from kaisho_domain import money, times
from kaisho_domain.events.risk import Configured, clearing_account
from kaisho_domain.instruments import money_down, money_up
from kaisho_risk.assembly.risk import Risk
from kaisho_rulebook.margin import DailySettlement, Rollover
from kaisho_runtime.core import Core


def every_day(core: Core, name: str, time_of_day_ns: int, task: Callable[[], None]) -> None:
    """Tasks at one time of day run in the order they were set up."""

    def schedule(_: object) -> None:
        timer.set(times.next_daily(core.now_ns, time_of_day_ns, core.rulebook.zone))

    def run(_: str) -> None:
        task()
        schedule(None)

    timer = core.timer(name, run)
    core.on(Configured, schedule)


def roll_over(risk: Risk, rollover: Rollover) -> None:
    for account in risk.accounts.holders():
        for symbol, held in account.positions().items():
            instrument = risk.listings.all[symbol]
            if price := risk.prices.valuation(instrument):
                held.charges += money_up(money.times_up(instrument.notional(held.quantity, price), rollover.rate))
            held.aged, held.fresh = abs(held.quantity), 0
        risk.changed(account)


def settle(risk: Risk, settlement: DailySettlement) -> None:
    for account in risk.accounts.holders():
        for symbol, held in account.positions().items():
            instrument = risk.listings.all[symbol]
            price = risk.prices.valuation(instrument)
            if price and instrument.kind != "option":
                value, asset = instrument.value(held.quantity, price), instrument.settlement_asset
                gain, held.cost = money_down(value - held.cost), value
                risk.ledger.move(
                    "daily_settlement", clearing_account(symbol), account.id, asset, gain, settlement.rule, symbol
                )
