"""The listed issues, and the limits and unit that follow from each one's figures."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import gcd

from kaisho_domain.events.equities import IssuePriced
from kaisho_domain.money import ONE
from kaisho_domain.refusals import Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core


@stored("risk.Measure")
@dataclass(slots=True)
class Measure(Stored):
    kind: str
    authority: str
    margin_ratio: Fraction | None = None
    cash_ratio: Fraction | None = None
    side: int = 0


@stored("risk.Issue")
@dataclass(slots=True)
class Issue(Stored):
    """A figure of 0 is one that has not been given."""

    symbol: str
    name: str = ""
    base_price: int = 0
    issuer_unit: int = ONE
    designated_unit: int = 0
    listed_shares: int = 0
    tick_group: str = ""
    standardized: bool = False
    # Positions opened before a designation was revoked must still be repaid.
    ever_standardized: bool = False
    loanable: bool = False
    delisting: bool = False
    measures: list[Measure] = field(default_factory=list)
    # A trade here has restricted short sales.
    triggered_until_ns: int = 0

    # These lapse at the close.
    short_restricted: bool = False
    widened_lower: int = 0
    widened_upper: int = 0
    lending_fee: int = 0

    # Worked out when the figures or the rules change, so that an order pays for none of it.
    unit: int = field(default=ONE, init=False, compare=False)
    lower: int = field(default=0, init=False, compare=False)
    upper: int = field(default=0, init=False, compare=False)


@stored("risk.IssueRegister")
@dataclass(slots=True)
class IssueRegister(Stored):
    issues: dict[str, Issue] = field(default_factory=dict)


class Issues:
    def __init__(self, core: Core) -> None:
        self._core = core
        rulebook = core.rulebook
        assert rulebook.shares is not None
        self.by_symbol = core.keep(IssueRegister).issues
        table = rulebook.tick_table
        ticks = [tick for row in table.above for tick in row[1:]] if table else []
        self.finest_tick = gcd(*ticks) or rulebook.products[rulebook.shares.product].tick
        for issue in self.by_symbol.values():
            self._derive(issue)

    def named(self, symbol: str) -> Issue:
        if symbol not in self.by_symbol:
            raise Unknown(f"There is no issue {shown(symbol)}.")
        return self.by_symbol[symbol]

    def put(self, issue: Issue) -> None:
        """Add or replace an issue. Emits IssuePriced if matching needs to know."""
        self._derive(issue)
        before = self.by_symbol.get(issue.symbol)
        self.by_symbol[issue.symbol] = issue
        if before is None or priced(before) != priced(issue):
            self._core.emit(priced(issue))

    def end_day(self) -> None:
        for issue in list(self.by_symbol.values()):
            if issue.short_restricted or issue.widened_lower or issue.widened_upper or issue.lending_fee:
                self.put(replace(issue, short_restricted=False, widened_lower=0, widened_upper=0, lending_fee=0))

    def usual_limits(self, base_price: int) -> tuple[int, int]:
        """Both are 0 if there are none."""
        limits = self._core.rulebook.daily_limits
        if limits is None or not base_price:
            return 0, 0
        width = limits.width(base_price)
        return max(base_price - width, self.finest_tick), base_price + width

    def _derive(self, issue: Issue) -> None:
        lower, upper = self.usual_limits(issue.base_price)
        issue.lower = min(lower, issue.widened_lower or lower)
        issue.upper = max(upper, issue.widened_upper)
        issue.unit = issue.issuer_unit
        rule = self._core.rulebook.trading_units
        if rule and (
            0 < issue.base_price < rule.base_price_under or issue.lower < min(lower, rule.widened_limit_under)
        ):
            issue.unit = max(issue.unit, rule.raised_unit * ONE)
        issue.unit = issue.designated_unit or issue.unit


def priced(issue: Issue) -> IssuePriced:
    return IssuePriced(issue.symbol, issue.base_price, issue.short_restricted)
