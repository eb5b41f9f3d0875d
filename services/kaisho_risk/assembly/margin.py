"""What acts on an account's orders and positions for the sake of margin, as far as margin calls and the sell-out."""

from functools import partial

from kaisho_domain.revisions import Mend
from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.orders import OrderParts
from kaisho_risk.assembly.valuation import ValuationParts
from kaisho_risk.liquidation.liquidator import SellOuts
from kaisho_risk.liquidation.sell_out import SellOutLiquidator
from kaisho_risk.margin.auction_margin import AuctionMargin
from kaisho_risk.margin.close_only import CloseOnlyOrders
from kaisho_risk.margin.closing_orders import ClosingOrders
from kaisho_risk.margin.daily import DailyTask, roll_over, settle
from kaisho_risk.margin.hold_renewal import HoldRenewal
from kaisho_risk.margin.leverage_requests import LeverageRequests
from kaisho_risk.margin.margin_calls import MarginCalls
from kaisho_risk.margin.models import FlatModel
from kaisho_risk.margin.solvency import Solvency


class MarginParts:
    def __init__(self, common: CommonParts, valuation: ValuationParts, orders: OrderParts) -> None:
        core, accounts, listings, prices = common.core, common.accounts, common.listings, common.prices
        rulebook, notices, canceller = common.rulebook, common.notices, common.canceller
        model, valuer, losses = valuation.model, valuation.valuer, valuation.losses
        self.valuation = valuation
        self.solvency: Solvency | None = None
        self.auction: AuctionMargin | None = None
        self.close_only: CloseOnlyOrders | None = None
        if losses is not None:
            self.solvency = Solvency(core, listings, prices, canceller, valuer, losses)
            if core.has(Mend.AUCTION_MARGIN):
                self.auction = AuctionMargin(
                    core, accounts, listings, orders.registry, orders.holds, canceller, model, valuer, losses
                )
            if core.has(Mend.CLOSE_ONLY_ORDERS):
                self.close_only = CloseOnlyOrders(core, model, valuer, losses)
        self.closing_orders = ClosingOrders(
            core, accounts, listings, orders.registry, orders.holds, common.dispatcher, canceller, notices, valuer,
            losses, self.close_only,
        )  # fmt: skip
        self.hold_renewal = HoldRenewal(accounts, orders.holds)
        self.rollover: DailyTask | None = None
        if rulebook.rollover:
            charge = partial(roll_over, accounts, listings, prices, rulebook.rollover)
            self.rollover = DailyTask(core, "rollover", rulebook.rollover.at, charge)
        self.daily_settlement: DailyTask | None = None
        if rulebook.daily_settlement:
            pay = partial(settle, accounts, listings, prices, common.ledger, rulebook.daily_settlement)
            self.daily_settlement = DailyTask(core, "daily_settlement", rulebook.daily_settlement.at, pay)
        self.daily_calls: DailyTask | None = None
        self.calls: MarginCalls | None = None
        if rulebook.margin_call:
            is_sold_out = core.keep(SellOuts).is_for_want_of_margin
            self.calls = MarginCalls(
                core, accounts, listings, prices, notices, canceller, rulebook.margin_call, model, valuer, is_sold_out
            )
            self.daily_calls = DailyTask(core, "margin_call", rulebook.margin_call.at, self.calls.issue_all)
        self.sell_out = SellOutLiquidator(
            core, accounts, listings, prices, notices, orders.sender, canceller, valuer, self.calls
        )
        if isinstance(model, FlatModel) and rulebook.flat_margin:
            LeverageRequests(core, accounts, rulebook.flat_margin, model.rates, self.calls)
