"""Margin measures on one issue, taken by the primary market, the securities finance company or the venue."""

from fractions import Fraction
from typing import Final

from kaisho.v1 import equities_pb2 as api
from kaisho.v1 import types_pb2
from kaisho_domain import money, wire
from kaisho_domain.events.risk import Announcement
from kaisho_domain.instruments import BUY, SELL, side_name
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.equities.issues import Issue, Issues, Measure
from kaisho_risk.orders.canceller import Canceller
from kaisho_rulebook.equities import MarginMeasures
from kaisho_runtime.core import Core

KINDS: Final = wire.Names(api.MeasureKind)
AUTHORITIES: Final = wire.Names(api.MeasureAuthority)
SIDES: Final[dict[int, int]] = {types_pb2.SIDE_BUY: BUY, types_pb2.SIDE_SELL: SELL}

_Request = api.ImposeMarginMeasureRequest | api.LiftMarginMeasureRequest


class Measures:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        requests: PendingRequests,
        canceller: Canceller,
        rule: MarginMeasures,
        issues: Issues,
    ) -> None:
        self._core, self._accounts, self._canceller, self._rule = core, accounts, canceller, rule
        self._issues = issues
        requests.command(api.ImposeMarginMeasureRequest, self._impose)
        core.command(api.LiftMarginMeasureRequest, self._lift)

    def check(self, issue: Issue, terms: Terms) -> Refusal | None:
        for measure in issue.measures:
            if self._bans(measure, terms):
                return Refusal(self._rule.rule, self._describe(issue, measure, "imposed"))
        return None

    def _bans(self, measure: Measure, terms: Terms) -> bool:
        if measure.kind == "standardized_sale_ban":
            return terms.margin == "standardized" and terms.side == SELL and not terms.repay
        spared = terms.repay and measure.authority in self._rule.bans_opening_only
        return measure.kind == "margin_ban" and bool(terms.margin) and measure.side in (0, terms.side) and not spared

    def _impose(self, request: api.ImposeMarginMeasureRequest) -> Refusal | None:
        issue, measure = self._issues.named(request.symbol), _named(request)
        powers = next((each for name, each in self._rule.powers.items() if name == measure.authority), ())
        if measure.kind not in powers:
            able = ", ".join(powers) or "none"
            return Refusal(
                self._rule.rule, f"The {_words(measure.authority)} cannot impose {measure.kind}; it can {able}."
            )
        if request.side and (measure.kind != "margin_ban" or request.side not in SIDES):
            raise Malformed("Only a ban on margin trades has a side: buy or sell.")
        measure.side = SIDES.get(request.side, 0)
        if measure.kind == "raised_margin":
            measure.margin_ratio, measure.cash_ratio = self._ratios(request)
        elif request.margin_ratio or request.cash_ratio:
            raise Malformed("Only a raised margin has ratios.")
        issue.measures = [*_others(issue, measure), measure]
        rule, text = self._rule.rule, self._describe(issue, measure, "imposed")
        self._core.emit(Announcement("margin_measure", rule, text, issue.symbol))
        for account in self._accounts.by_id.values():
            self._canceller.cancel_where(
                account, lambda order: order.symbol == issue.symbol and self._bans(measure, order.options), rule, text
            )
        return None

    def _ratios(self, request: api.ImposeMarginMeasureRequest) -> tuple[Fraction, Fraction]:
        ratio = money.parse_rate(request.margin_ratio, "margin ratio")
        cash = money.parse_rate(request.cash_ratio or "0", "cash ratio")
        if not (self._rule.margin_ratio <= ratio <= 1 and 0 <= cash <= ratio):
            usual = money.rate_text(self._rule.margin_ratio)
            raise Malformed(f"A raised margin ratio is from {usual} to 1, and its cash ratio from 0 to that.")
        return ratio, cash

    def _lift(self, request: api.LiftMarginMeasureRequest) -> Refusal | None:
        issue, named = self._issues.named(request.symbol), _named(request)
        others = _others(issue, named)
        lifted = next((each for each in issue.measures if each not in others), None)
        if lifted is None:
            return Refusal(
                self._rule.rule, f"{issue.symbol} is under no {named.kind} by the {_words(named.authority)}."
            )
        issue.measures = others
        text = self._describe(issue, lifted, "lifted")
        self._core.emit(Announcement("margin_measure_lifted", self._rule.rule, text, issue.symbol))
        return None

    def _describe(self, issue: Issue, measure: Measure, verb: str) -> str:
        if measure.margin_ratio is not None:
            cash = money.percent_text(measure.cash_ratio or Fraction())
            what = f"a margin ratio of {money.percent_text(measure.margin_ratio)} ({cash} in cash)"
        elif measure.kind == "margin_ban":
            opening = "opening " if measure.authority in self._rule.bans_opening_only else ""
            what = f"a ban on {opening}margin {side_name(measure.side) + ' ' if measure.side else ''}orders"
        elif measure.kind == "standardized_sale_ban":
            what = "a ban on opening standardized sales"
        else:
            what = "daily publication of open interest"
        return f"The {_words(measure.authority)} has {verb} {what} in {issue.symbol}."


def _named(request: _Request) -> Measure:
    if not request.kind:
        raise Malformed("Name the kind of measure.")
    return Measure(KINDS.name(request.kind), AUTHORITIES.name(request.authority) or "venue")


def _others(issue: Issue, measure: Measure) -> list[Measure]:
    return [each for each in issue.measures if (each.kind, each.authority) != (measure.kind, measure.authority)]


def _words(name: str) -> str:
    return name.replace("_", " ")


def measure_message(measure: Measure) -> api.MarginMeasure:
    return api.MarginMeasure(
        kind=KINDS.number[measure.kind],
        authority=AUTHORITIES.number[measure.authority],
        margin_ratio=money.rate_text(measure.margin_ratio) if measure.margin_ratio else "",
        cash_ratio=money.rate_text(measure.cash_ratio) if measure.cash_ratio else "",
        side=wire.SIDE[measure.side],
    )
