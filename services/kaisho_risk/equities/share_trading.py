"""A market in listed shares: the checks of an order in one, the end of its day, and the list of issues."""

from kaisho.v1 import equities_pb2 as api
from kaisho_domain import money
from kaisho_domain.events.risk import Configured
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.equities.issue_checks import IssueChecks
from kaisho_risk.equities.issues import Issue, Issues
from kaisho_risk.equities.margin_orders import MarginOrders
from kaisho_risk.equities.measures import Measures, measure_message
from kaisho_risk.equities.standardized import StandardizedPositions
from kaisho_rulebook.equities import Shares
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page


class ShareTrading:
    def __init__(
        self,
        core: Core,
        shares: Shares,
        issues: Issues,
        margin_orders: MarginOrders,
        measures: Measures | None,
        standardized: StandardizedPositions | None,
    ) -> None:
        self._core, self._shares, self._issues, self._margin_orders = core, shares, issues, margin_orders
        self._measures, self._standardized = measures, standardized
        self._rulebook = core.rulebook
        self._checks = IssueChecks(core.rulebook)
        self._day_end = core.timer("share_day_end", self._end_day)
        core.query(api.ListIssuesRequest, self._list)

    def check_order(
        self, account: Account, instrument: Instrument, order: Order, price: int, quantity: int
    ) -> Refusal | None:
        issue = self._issues.by_symbol.get(instrument.symbol)
        if issue is None:
            if instrument.product != self._shares.product:
                return None
            return Refusal(self._shares.rule, f"{instrument.symbol} has not been loaded as an issue.")
        terms = order.options
        if terms.margin:
            if refusal := self._margin_orders.check(account, issue, terms):
                return refusal
            if self._measures and (refusal := self._measures.check(issue, terms)):
                return refusal
        return self._checks.check(issue, terms, price, quantity, account.terms.large_orders)

    def configured(self, _: Configured) -> None:
        self._start_day()

    def delisted(self, instrument: Instrument) -> None:
        self._issues.by_symbol.pop(instrument.symbol, None)

    def _start_day(self) -> None:
        self._day_end.set(self._rulebook.trading_day(self._core.now_ns)[1])

    def _end_day(self, _: str) -> None:
        if self._standardized:
            self._standardized.end_day(self._rulebook.trading_day(self._core.now_ns - 1)[0])
        self._issues.end_day()
        self._start_day()

    def _list(self, request: api.ListIssuesRequest) -> api.ListIssuesResponse:
        issues = [self._issues.named(request.symbol)] if request.symbol else self._issues.by_symbol.values()
        page, token = live_page(issues, lambda issue: issue.symbol, request)
        return api.ListIssuesResponse(issues=map(self._status, page), next_page_token=token)

    def _status(self, issue: Issue) -> api.IssueStatus:
        rule = self._rulebook.margin_measures
        ratios = (
            [rule.margin_ratio, *(each.margin_ratio for each in issue.measures if each.margin_ratio)] if rule else []
        )
        return api.IssueStatus(
            symbol=issue.symbol,
            name=issue.name,
            tick_group=issue.tick_group,
            base_price=money.optional_text(issue.base_price),
            lower_limit=money.optional_text(issue.lower),
            upper_limit=money.optional_text(issue.upper),
            trading_unit=money.text(issue.unit),
            listed_shares=money.optional_text(issue.listed_shares),
            short_restricted=issue.short_restricted or issue.triggered_until_ns > self._core.now_ns,
            standardized=issue.standardized,
            loanable=issue.loanable,
            delisting=issue.delisting,
            lending_fee=money.optional_text(issue.lending_fee),
            margin_ratio=money.rate_text(max(ratios)) if ratios else "",
            measures=map(measure_message, issue.measures),
        )
