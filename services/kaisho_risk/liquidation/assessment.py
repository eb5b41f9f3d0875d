"""What is done each time an account is assessed, and the rounds in which liquidations then take their steps."""

from typing import Final

from kaisho_domain.bounds import Unending, rounds
from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.liquidation.collateral_conversion import CollateralConversion
from kaisho_risk.liquidation.liquidator import Liquidator
from kaisho_risk.liquidation.sell_out import SellOutLiquidator
from kaisho_risk.liquidation.waterfall import WaterfallLiquidator
from kaisho_risk.margin.close_only import CloseOnlyOrders
from kaisho_risk.margin.closing_orders import ClosingOrders
from kaisho_risk.margin.equity import Valuer, shortfall
from kaisho_risk.margin.margin_calls import MarginCalls
from kaisho_risk.margin.models import FlatModel, Model
from kaisho_risk.margin.monitor import Headroom, MarginMonitor
from kaisho_risk.margin.opening_orders import OpeningOrders
from kaisho_risk.margin.solvency import Solvency
from kaisho_runtime.core import Core

_MAX_ROUNDS: Final = 100


class Assessor:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        opening_orders: OpeningOrders,
        model: Model,
        valuer: Valuer,
        monitor: MarginMonitor,
        conversion: CollateralConversion,
        closing_orders: ClosingOrders,
        close_only: CloseOnlyOrders | None,
        solvency: Solvency | None,
        margin_calls: MarginCalls | None,
        sell_out: SellOutLiquidator,
        waterfall: WaterfallLiquidator | None,
    ) -> None:
        self._accounts, self._opening_orders, self._model, self._valuer = accounts, opening_orders, model, valuer
        self._monitor, self._conversion, self._closing_orders = monitor, conversion, closing_orders
        self._close_only, self._solvency, self._margin_calls = close_only, solvency, margin_calls
        rulebook, self._faults = core.rulebook, core.faults
        self._watches_dust = core.has(Mend.DUST_POSITIONS_WATCHED)
        self._shortfall_rule = model.rules.shortfall_rule
        self._jump = rulebook.flat_margin.round_up_to + 1 if rulebook.flat_margin else 2
        self._liquidators: list[Liquidator] = [sell_out, *([waterfall] if waterfall else [])]
        # The one that acts when equity is too low.
        self.liquidator: Liquidator | None = waterfall or (sell_out if rulebook.sell_out else None)

    def readmit(self, account: Account) -> None:
        """Catch up with an account that has been in quarantine."""
        self._closing_orders.reclassify_all(account)
        self._accounts.changed(account)

    def is_liquidating(self, account: Account) -> bool:
        return any(account.id in each.active for each in self._liquidators)

    def catch_up(self) -> None:
        """Act on what has changed since the last time: reclassify closing orders, then assess accounts."""
        self._closing_orders.run()
        self._assess_due()

    def liquidate(self) -> None:
        """A round that sends nothing to matching takes each of its accounts a stage further, or leaves it waiting."""
        for left in range(_MAX_ROUNDS, -1, -1):
            ready = [account_id for each in self._liquidators for account_id in each.ready]
            if not ready:
                return
            if not left:
                unending = Unending(f"Its liquidation has not paused after {_MAX_ROUNDS} rounds.")
                raise self._faults.blame(unending, ACCOUNT, ready[0])
            for each in self._liquidators:
                each.run()
            self._assess_due()

    def _assess_due(self) -> None:
        """Assessing one account can change another, such as the insurance fund, but that does not go on."""
        monitor, faults = self._monitor, self._faults
        if not monitor.has_due():
            return
        for _ in rounds(_MAX_ROUNDS, "Assessing accounts"):
            for account in monitor.due():
                try:
                    room = Headroom(None, 0) if faults.holds(ACCOUNT, account.id) else self._assess(account)
                    monitor.assessed(account, room)
                except Exception as error:
                    raise faults.blame(error, ACCOUNT, account.id) from error
            if not monitor.has_due():
                return

    def _assess(self, account: Account) -> Headroom:
        self._conversion.convert(account)
        summary = self._valuer.summary(account)
        levels = [level for each in self._liquidators for level in each.assess(account, summary)]
        if not summary.maintenance and self._watches_dust and account.exposures and account.positions():
            # A position whose margin rounds to nothing at this price may need some at another.
            levels.append(0)
        if self._margin_calls is not None and self._margin_calls.rules.alerts:
            self._margin_calls.alert(account, summary)
            levels += [summary.maintenance] if summary.maintenance else []
        if self._close_only is not None and account.open_orders:
            levels += self._close_only.review(account)
        if self._solvency is not None and account.open_orders:
            levels.append(self._solvency.cancel_unaffordable(account, summary))
        rounding, for_orders = self._rounding(account), 0
        if isinstance(self._model, FlatModel):
            in_initial = 0 if self._valuer.orders_reduce_equity else account.order_margin
            highest = max(summary.initial - in_initial, summary.maintenance)
            for level in levels:
                highest = max(highest, level)
            for_orders = summary.equity + account.order_margin - in_initial - highest - rounding
        rule = self._shortfall_rule
        if rule and account.orders and summary.initial:
            levels.append(summary.initial)
            if summary.equity < summary.initial:
                self._opening_orders.cancel(account, rule, shortfall(summary))
        nearest = max(0, min([abs(summary.equity - level) for level in levels]) - rounding) if levels else None
        return Headroom(nearest, for_orders, self._model.highest_multiple(account))

    def _rounding(self, account: Account) -> int:
        """The most by which a requirement can jump, through being rounded up."""
        return self._jump * (len(account.exposures) + len(account.balances))
