"""What an account holds and needs, as its broker sees it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from heapq import nsmallest
from typing import Final

from kaisho.paging import MAX_PAGE_SIZE
from kaisho.v1 import accounts_pb2, margin_pb2
from kaisho_domain import money
from kaisho_domain.instruments import Instrument, money_down
from kaisho_domain.refusals import Malformed
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.liquidation.assessment import Assessor
from kaisho_risk.margin.equity import MarginSummary, Valuer
from kaisho_risk.margin.funding import Funding
from kaisho_risk.margin.margin_calls import MarginCalls
from kaisho_risk.margin.models import FlatModel, Model
from kaisho_risk.pretrade.margin_check import MarginCheck
from kaisho_risk.transfers.deposits import DepositsAndTransfers
from kaisho_runtime.core import Core
from kaisho_runtime.history import DEFAULT_PAGE_SIZE, live_page

# A short that survives a rise to this multiple of the price has no liquidation price worth giving.
_FURTHEST_RISE: Final = 1000


@dataclass(frozen=True)
class MarginSources:
    """Where a portfolio's margin figures come from, on a venue that has margin."""

    model: Model
    funding: Funding
    valuer: Valuer
    margin_calls: MarginCalls | None
    check: MarginCheck
    assessor: Assessor


class Portfolios:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        prices: Prices,
        deposits: DepositsAndTransfers,
        margin: MarginSources | None,
    ) -> None:
        self._accounts, self._listings, self._prices, self._deposits = accounts, listings, prices, deposits
        self._margin = margin
        core.query(accounts_pb2.GetPortfolioRequest, self._portfolio)
        core.query(accounts_pb2.ListBalancesRequest, self._balances)
        core.query(accounts_pb2.ListPositionsRequest, self._positions)
        core.query(margin_pb2.ListAccountsAtRiskRequest, self._at_risk)

    def _portfolio(self, request: accounts_pb2.GetPortfolioRequest) -> accounts_pb2.GetPortfolioResponse:
        account, margin = self._accounts.named(request.account), self._margin
        response = accounts_pb2.GetPortfolioResponse(
            balances=[self._balance(account, asset) for asset in sorted(account.balances)],
            positions=[self._position(account, symbol) for symbol in sorted(account.positions())],
        )
        if margin is not None:
            summary, model = margin.valuer.summary(account), margin.model
            margin_call = margin.margin_calls.outstanding.get(account.id) if margin.margin_calls else None
            response.margin_currency = account.terms.margin_currency
            response.equity = money.text(summary.equity)
            response.required_margin = money.text(
                summary.initial if isinstance(model, FlatModel) else summary.maintenance
            )
            response.initial_margin = money.text(summary.initial)
            response.margin_ratio = _ratio(summary)
            response.margin_call = money.text(margin_call.amount if margin_call else 0)
            response.margin_call_due_time_ns = margin_call.due_ns if margin_call else 0
            response.liquidating = margin.assessor.is_liquidating(account)
            response.leverage = money.rate_text(1 / model.rates.rate(account)) if isinstance(model, FlatModel) else ""
        return response

    def _balances(self, request: accounts_pb2.ListBalancesRequest) -> accounts_pb2.ListBalancesResponse:
        account = self._accounts.named(request.account)
        page, token = live_page(account.balances, str, request)
        return accounts_pb2.ListBalancesResponse(
            balances=[self._balance(account, asset) for asset in page], next_page_token=token
        )

    def _positions(self, request: accounts_pb2.ListPositionsRequest) -> accounts_pb2.ListPositionsResponse:
        account = self._accounts.named(request.account)
        page, token = live_page(account.positions(), str, request)
        return accounts_pb2.ListPositionsResponse(
            positions=[self._position(account, symbol) for symbol in page], next_page_token=token
        )

    def _balance(self, account: Account, asset: str) -> accounts_pb2.Balance:
        margin = self._margin
        most = (
            margin.check.withdrawable(account, asset, margin.valuer.summary(account)) if margin else account.free(asset)
        )
        return accounts_pb2.Balance(
            asset=asset,
            total=money.text(account.balances[asset]),
            held=money.text(account.held.get(asset, 0)),
            withdrawable=money.text(0 if most <= 0 or self._deposits.check_withdrawal(account, asset, most) else most),
        )

    def _position(self, account: Account, symbol: str) -> accounts_pb2.Position:
        instrument, exposure, margin = self._listings.all[symbol], account.exposures[symbol], self._margin
        assert margin is not None
        held, price = exposure.held, self._prices.valuation(instrument)
        carried = held.entry if instrument.kind == "option" else held.cost
        return accounts_pb2.Position(
            symbol=symbol,
            quantity=money.text(held.quantity),
            entry_price=money.text(instrument.price_at(held.quantity, held.entry)),
            valuation_price=money.optional_text(price),
            unrealised=money.text(money_down(instrument.value(held.quantity, price) - carried) if price else 0),
            accrued_funding=money.text(held.funding + money_down(margin.funding.accrued(instrument, exposure))),
            accrued_charges=money.text(held.charges),
            liquidation_price=money.optional_text(self._liquidation_price(margin, account, instrument, price)),
        )

    def _liquidation_price(self, margin: MarginSources, account: Account, instrument: Instrument, price: int) -> int:
        """The nearest tick at which the account fails, if the underlying's index and its futures all move in step."""
        liquidator, prices, tick = margin.assessor.liquidator, self._prices, instrument.tick
        if liquidator is None or not price or instrument.kind == "option":
            return 0
        futures = [
            each
            for each in map(self._listings.all.__getitem__, account.exposures)
            if each.base == instrument.base and each.kind != "option"
        ]

        def fails(ticks: int) -> bool:
            index = prices.indices.get(instrument.base, 0) * ticks * tick // price
            marks = {each.symbol: max(1, prices.valuation(each) * ticks * tick // price) for each in futures}
            moved = replace(prices, indices={**prices.indices, instrument.base: index}, marks={**prices.marks, **marks})
            summary = margin.valuer.at(moved).summary(account)
            return summary.equity < liquidator.liquidation_level(account, summary)

        near, far = max(1, price // tick), _FURTHEST_RISE * (price // tick + 1)
        safe, failing = (far, 1) if account.position(instrument.symbol) > 0 else (1, far)
        if not fails(near):
            safe = near
        if fails(safe) or not fails(failing):
            return 0
        while abs(safe - failing) > 1:
            middle = (safe + failing) // 2
            safe, failing = (safe, middle) if fails(middle) else (middle, failing)
        return failing * tick

    def _at_risk(self, request: margin_pb2.ListAccountsAtRiskRequest) -> margin_pb2.ListAccountsAtRiskResponse:
        if request.limit > MAX_PAGE_SIZE:
            raise Malformed(f"At most {MAX_PAGE_SIZE} accounts are listed, not {request.limit}.")
        margin, response = self._margin, margin_pb2.ListAccountsAtRiskResponse()
        if margin is None:
            return response
        summaries = ((account, margin.valuer.summary(account)) for account in self._accounts.holders())
        exposed = (each for each in summaries if each[1].maintenance)
        for account, summary in nsmallest(
            request.limit or DEFAULT_PAGE_SIZE, exposed, key=lambda each: Fraction(each[1].equity, each[1].maintenance)
        ):
            margin_call = margin.margin_calls.outstanding.get(account.id) if margin.margin_calls else None
            liquidator = margin.assessor.liquidator
            level = money.text(liquidator.liquidation_level(account, summary) - 1) if liquidator else ""
            response.accounts.add(
                account=account.id,
                margin_currency=account.terms.margin_currency,
                equity=money.text(summary.equity),
                required_margin=money.text(summary.maintenance),
                margin_ratio=_ratio(summary),
                liquidation_equity=level,
                margin_call=money.text(margin_call.amount if margin_call else 0),
                liquidating=margin.assessor.is_liquidating(account),
            )
        return response


def _ratio(summary: MarginSummary) -> str:
    return money.rate_text(Fraction(summary.equity, summary.maintenance)) if summary.maintenance else ""
