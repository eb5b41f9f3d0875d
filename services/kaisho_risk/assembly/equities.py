"""Listed shares: their daily figures, the checks on orders in them, and margin trading."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.clearing.booked_trades import RecentTrades
from kaisho_risk.equities.issues import Issues
from kaisho_risk.equities.loading import IssueLoader
from kaisho_risk.equities.margin_orders import MarginOrders
from kaisho_risk.equities.measures import Measures
from kaisho_risk.equities.open_interest import OpenInterest
from kaisho_risk.equities.share_trading import ShareTrading
from kaisho_risk.equities.short_sales import ShortSales
from kaisho_risk.equities.standardized import StandardizedPositions
from kaisho_rulebook.equities import Shares


class EquitiesParts:
    def __init__(self, common: CommonParts, shares: Shares) -> None:
        core, rulebook, accounts = common.core, common.rulebook, common.accounts
        issues = Issues(core)
        self.loader = IssueLoader(core, common.listings, shares, issues)
        self.margin_orders = MarginOrders(core, accounts, common.requests, common.canceller, shares)
        self.short_sales = ShortSales(core, shares, rulebook.short_sales, issues) if rulebook.short_sales else None
        self.standardized: StandardizedPositions | None = None
        self.open_interest: OpenInterest | None = None
        if kinds := rulebook.margin_kinds:
            cancellable = core.keep(RecentTrades).by_id
            self.standardized = StandardizedPositions(
                core, accounts, common.ledger, common.notices, kinds, issues, cancellable
            )
            if rulebook.open_interest:
                calendar = rulebook.calendars[kinds.calendar]
                self.open_interest = OpenInterest(core, accounts, rulebook.open_interest, calendar, issues)
        measures = None
        if rulebook.margin_measures:
            measures = Measures(core, accounts, common.requests, common.canceller, rulebook.margin_measures, issues)
        self.trading = ShareTrading(core, shares, issues, self.margin_orders, measures, self.standardized)
