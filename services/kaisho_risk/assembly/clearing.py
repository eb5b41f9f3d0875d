"""Booking trades, and what may follow one: a review, a cancellation, or naming the counterparty."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.orders import OrderParts
from kaisho_risk.clearing.trade_cancellation import CancellationCheck, TradeCancellation
from kaisho_risk.clearing.trades import FeeLimit, Trades
from kaisho_risk.members.disclosure import Disclosures
from kaisho_risk.members.register import MemberRegister
from kaisho_risk.members.reviews import TradeReviews


class ClearingParts:
    def __init__(
        self,
        common: CommonParts,
        orders: OrderParts,
        register: MemberRegister | None,
        fee_limits: list[FeeLimit],
        cancellation_checks: list[CancellationCheck],
    ) -> None:
        core, rulebook, accounts, listings = common.core, common.rulebook, common.accounts, common.listings
        self.trades = trades = Trades(
            core, accounts, listings, common.feed, common.ledger, common.positions, common.fees, fee_limits,
            orders.registry, orders.holds, common.dispatcher,
        )  # fmt: skip
        self.reviews: TradeReviews | None = None
        if rulebook.reviews:
            self.reviews = TradeReviews(
                core, accounts, listings, common.dispatcher, common.requests, common.notices, common.validator, trades,
                rulebook.reviews, cancellation_checks,
            )  # fmt: skip
            cancellation_checks = [self.reviews.check_cancellation, *cancellation_checks]
        TradeCancellation(core, accounts, listings, trades, common.requests, cancellation_checks)
        if rulebook.disclosure:
            Disclosures(core, accounts, common.notices, trades, register, rulebook.disclosure)
