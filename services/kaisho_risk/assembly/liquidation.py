"""The waterfall, and the assessment of accounts that starts every liquidation."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.margin import MarginParts
from kaisho_risk.assembly.orders import OrderParts
from kaisho_risk.liquidation.assessment import Assessor
from kaisho_risk.liquidation.assignment_and_adl import AssignmentAndAdl, AssignmentCheck
from kaisho_risk.liquidation.collateral_conversion import CollateralConversion
from kaisho_risk.liquidation.insurance_fund import InsuranceFund
from kaisho_risk.liquidation.waterfall import WaterfallLiquidator, Waterfalls


class LiquidationParts:
    def __init__(
        self, common: CommonParts, orders: OrderParts, margin: MarginParts, assignment_checks: list[AssignmentCheck]
    ) -> None:
        core, accounts, listings, prices = common.core, common.accounts, common.listings, common.prices
        notices, canceller, valuation = common.notices, common.canceller, margin.valuation
        model, valuer = valuation.model, valuation.valuer
        self.fund: InsuranceFund | None = None
        self.assignment_and_adl: AssignmentAndAdl | None = None
        self.waterfall: WaterfallLiquidator | None = None
        if rules := common.rulebook.waterfall:
            self.fund = InsuranceFund(core, accounts, prices, common.ledger, notices, rules)
            failing = core.keep(Waterfalls).by_account
            self.assignment_and_adl = AssignmentAndAdl(
                core, accounts, listings, prices, common.dispatcher, model, valuer, rules.pool, failing,
                assignment_checks,
            )  # fmt: skip
            self.waterfall = WaterfallLiquidator(
                core, accounts, listings, prices, notices, orders.sender, canceller, rules, model, valuer,
                valuation.funding, self.fund, self.assignment_and_adl,
            )  # fmt: skip
        conversion = CollateralConversion(core, prices, common.ledger, notices, valuer)
        self.assessor = Assessor(
            core, accounts, canceller, model, valuer, valuation.monitor, conversion, margin.closing_orders,
            margin.close_only, margin.solvency, margin.calls, margin.sell_out, self.waterfall,
        )  # fmt: skip
