"""The operator's morning: loading issues, and loading a day's base prices and restrictions."""

from dataclasses import replace

from kaisho.v1 import equities_pb2 as api
from kaisho_domain import money, times
from kaisho_domain.events.risk import Configured
from kaisho_domain.instruments import Instrument
from kaisho_domain.money import ONE
from kaisho_domain.refusals import Malformed, checked_name, checked_text, shown
from kaisho_risk.equities import issue_lists
from kaisho_risk.equities.issues import Issue, Issues, priced
from kaisho_risk.instruments.listings import Listings
from kaisho_rulebook.equities import Shares
from kaisho_runtime.core import Core


class IssueLoader:
    def __init__(self, core: Core, listings: Listings, shares: Shares, issues: Issues) -> None:
        self._core, self._listings, self._shares, self._issues = core, listings, shares, issues
        self._rulebook = core.rulebook
        rule, limits = core.rulebook.common.form, core.rulebook.daily_limits
        issue_lists.command(core, api.LoadIssuesRequest, rule, self._read_issue, self._load_issues)
        issue_lists.command(core, api.LoadDayRequest, limits.rule if limits else rule, self._read_day, self._load_day)

    def configured(self, _: Configured) -> None:
        """The rulebook's own issues are listed once. New rules may change the finest tick, or first need the prices."""
        for issue in list(self._issues.by_symbol.values()):
            if issue.symbol in self._listings.live:
                self._list(issue)
                self._core.emit(priced(issue))
        for symbol, given in self._shares.issues.items():
            if symbol not in self._listings.all:
                issue = Issue(
                    symbol,
                    given.name,
                    given.base_price,
                    issuer_unit=given.unit * ONE,
                    listed_shares=given.listed_shares * ONE,
                    tick_group=self._tick_group(given.tick_group or ""),
                    standardized=given.standardized,
                    ever_standardized=given.standardized,
                    loanable=given.loanable,
                )
                self._list(issue)

    def _list(self, issue: Issue) -> None:
        """With the finest tick and a lot of one share, so that the issue's own checks are the ones that refuse."""
        symbol, tick = issue.symbol, self._issues.finest_tick
        instrument = Instrument(
            symbol=symbol,
            product=self._shares.product,
            kind="spot",
            base=symbol,
            quote=self._rulebook.currency,
            tick=tick,
            lot=ONE,
            name=issue.name,
        )
        if self._listings.live.get(symbol) != instrument:
            self._listings.add(instrument)
        self._issues.put(issue)

    def _read_issue(self, request: api.LoadIssuesRequest, item: api.Issue) -> Issue:
        self._check_symbol(item.symbol)
        before = self._issues.by_symbol.get(item.symbol)
        issue = replace(before) if before else Issue(item.symbol, tick_group=self._tick_group(""))
        defaults = api.LoadIssuesRequest() if before else request
        if text := item.base_price or defaults.default_base_price:
            issue.base_price = money.parse_positive(text, "base price")
        if text := item.unit or defaults.default_unit:
            issue.issuer_unit = issue_lists.shares(text, "trading unit") or ONE
        if text := item.listed_shares or defaults.default_listed_shares:
            issue.listed_shares = issue_lists.shares(text, "number of listed shares", least=1)
        if item.designated_unit:
            issue.designated_unit = issue_lists.shares(item.designated_unit, "designated unit")
        if item.tick_group:
            issue.tick_group = self._tick_group(item.tick_group)
        issue.name = checked_text(item.name, "name") or issue.name
        for flag in ("standardized", "loanable", "short_restricted", "delisting"):
            if item.HasField(flag):
                setattr(issue, flag, getattr(item, flag))
        issue.ever_standardized |= issue.standardized
        return issue

    def _check_symbol(self, symbol: str) -> None:
        if checked_name(symbol, "symbol") == self._rulebook.currency:
            raise Malformed("That is the name of the venue's currency.")
        if symbol in self._listings.all:
            instrument = self._listings.named(symbol)
            if (instrument.product, instrument.base) != (self._shares.product, symbol):
                raise Malformed("The symbol is taken by an instrument that is not an issue.")

    def _tick_group(self, group: str) -> str:
        table = self._rulebook.tick_table
        if table is None:
            return ""
        spellings = {"": table.default_group} | {each.casefold(): each for each in table.groups}
        found = spellings.get("".join(group.casefold().split()), group)
        if found not in table.groups:
            raise Malformed(f"The tick group {shown(group)} is not one of {', '.join(table.groups)}.")
        return found

    def _load_issues(self, _: object, issues: list[Issue]) -> api.LoadIssuesResponse:
        before = self._issues.by_symbol
        response = api.LoadIssuesResponse(
            added=sum(issue.symbol not in before for issue in issues),
            changed=sum(before.get(issue.symbol, issue) != issue for issue in issues),
            without_base_price=sum(not issue.base_price for issue in issues),
            without_listed_shares=sum(not issue.listed_shares for issue in issues),
        )
        for issue in issues:
            self._list(issue)
        return response

    def _read_day(self, _: object, item: api.IssueDay) -> Issue:
        issue = replace(self._issues.named(item.symbol))
        if item.base_price:
            issue.base_price = money.parse_positive(item.base_price, "base price")
        if item.HasField("short_restricted"):
            issue.short_restricted = item.short_restricted
        if item.lending_fee:
            issue.lending_fee = issue_lists.amount(item.lending_fee, "lending fee")
        lower, upper = self._issues.usual_limits(issue.base_price)
        if (item.lower_limit or item.upper_limit) and not upper:
            raise Malformed("It has no daily limits to widen, since it has no base price or the rulebook sets none.")
        if item.lower_limit:
            issue.widened_lower = issue_lists.amount(item.lower_limit, "lower limit")
            # Where the width reaches past zero, each market stops at its own smallest price.
            if issue.widened_lower > lower > self._issues.finest_tick:
                raise Malformed(f"The lower limit {item.lower_limit} would narrow the usual {money.text(lower)}.")
        if item.upper_limit:
            issue.widened_upper = issue_lists.amount(item.upper_limit, "upper limit")
            if 0 < issue.widened_upper < upper:
                raise Malformed(f"The upper limit {item.upper_limit} would narrow the usual {money.text(upper)}.")
        return issue

    def _load_day(self, request: api.LoadDayRequest, issues: list[Issue]) -> api.LoadDayResponse:
        day, _ = self._rulebook.trading_day(self._core.now_ns)
        if request.date and times.parse_date(request.date) != day:
            raise Malformed(f"These figures are for {request.date}, but the trading day being loaded is {day}.")
        for issue in issues:
            self._issues.put(issue)
        priced = sum(bool(item.base_price) for item in request.issues)
        return api.LoadDayResponse(date=day.isoformat(), not_priced=len(self._issues.by_symbol) - priced)
