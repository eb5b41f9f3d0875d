"""Risk's mechanisms, built in the order in which they depend on one another.

Each is given what it calls when it is built. `checks.py` lists what may refuse an order or a transfer, and
`listeners.py` lists who hears of what. The order of building decides neither.
"""

from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.account_requests import AccountRequests
from kaisho_risk.assembly import checks
from kaisho_risk.assembly.clearing import ClearingParts
from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.controls import ControlParts
from kaisho_risk.assembly.equities import EquitiesParts
from kaisho_risk.assembly.liquidation import LiquidationParts
from kaisho_risk.assembly.margin import MarginParts
from kaisho_risk.assembly.members import MemberParts
from kaisho_risk.assembly.order_entry import EntryParts
from kaisho_risk.assembly.orders import OrderParts
from kaisho_risk.assembly.pretrade import LimitParts
from kaisho_risk.assembly.transfers import TransferParts
from kaisho_risk.assembly.valuation import ValuationParts, margin_model
from kaisho_risk.clearing.trades import FeeLimit
from kaisho_risk.controls.quarantines import Quarantines
from kaisho_risk.pretrade.margin_check import MarginCheck
from kaisho_risk.queries.portfolio import MarginSources, Portfolios
from kaisho_risk.transfers.custody import OutsideCustody
from kaisho_runtime.core import Core


class Risk:
    def __init__(self, core: Core) -> None:
        rulebook = core.rulebook
        self.common = common = CommonParts(core)
        model = margin_model(common)
        valuation = ValuationParts(common, model) if model else None
        self.equities = equities = EquitiesParts(common, rulebook.shares) if rulebook.shares else None
        self.orders = orders = OrderParts(common, valuation, equities)
        self.margin = margin = MarginParts(common, valuation, orders) if valuation else None
        sell_out = margin.sell_out if margin else None

        self.limits = limits = LimitParts(common, has_margin=margin is not None)
        self.members = members = MemberParts(common, sell_out)
        self.controls = controls = ControlParts(common, orders, margin, limits)
        custody = None
        if rulebook.custody:
            custody = OutsideCustody(
                core, common.accounts, common.notices, common.canceller, sell_out, rulebook.custody
            )

        liquidation, margin_check = None, None
        if margin is not None:
            liquidation = LiquidationParts(common, orders, margin, checks.assignment_checks(members, controls, limits))
            margin_check = checks.margin_check(common, margin, liquidation, custody)
        self.liquidation = liquidation
        assessor = liquidation.assessor if liquidation else None
        quarantines = Quarantines(core, common.accounts, common.dispatcher, common.notices, common.canceller, assessor)

        order_checks = checks.order_checks(common, orders, members, controls, equities, margin, limits, margin_check)
        self.entry = EntryParts(common, orders, order_checks, checks.link_checks(controls))
        self.clearing = ClearingParts(
            common, orders, members.register, self._fee_limits(), checks.cancellation_checks(controls)
        )
        withdrawal_checks = checks.withdrawal_checks(quarantines, members, controls, margin_check)
        self.transfers = TransferParts(common, checks.deposit_checks(members, controls), withdrawal_checks)
        AccountRequests(core, common.accounts, checks.opening_checks(members))
        Portfolios(
            core,
            common.accounts,
            common.listings,
            common.prices,
            self.transfers.deposits,
            self._margin_sources(margin_check),
        )

    def _fee_limits(self) -> list[FeeLimit]:
        if not (self.margin and self.liquidation and self.common.core.has(Mend.FEES_CAPPED)):
            return []
        return [each.fee_limit for each in (self.margin.valuation.valuer, self.liquidation.waterfall) if each]

    def _margin_sources(self, check: MarginCheck | None) -> MarginSources | None:
        if not (self.margin and self.liquidation and check):
            return None
        valuation = self.margin.valuation
        return MarginSources(
            model=valuation.model,
            funding=valuation.funding,
            valuer=valuation.valuer,
            margin_calls=self.margin.calls,
            check=check,
            assessor=self.liquidation.assessor,
        )
