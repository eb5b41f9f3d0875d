"""Whether margin allows an order, a spot purchase or a withdrawal."""

from collections.abc import Callable
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Cover
from kaisho_domain.instruments import BUY, Instrument, money_up
from kaisho_domain.orders import NO_POSITION_TO_REDUCE
from kaisho_domain.refusals import Refusal
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.debts import in_debt
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.equity import MarginSummary, Valuer, shortfall
from kaisho_risk.margin.models import FlatModel, Model, TieredModel
from kaisho_risk.margin.monitor import MarginMonitor
from kaisho_risk.margin.order_losses import OrderLosses
from kaisho_risk.margin.solvency import Solvency
from kaisho_risk.orders.closing import would_open
from kaisho_risk.orders.holds import PERMITTED, Permit
from kaisho_runtime.core import Core

_CLOSING: Final = Permit(closing=True)

AccountCheck = Callable[[Account], Refusal | None]


class MarginCheck:
    def __init__(
        self,
        core: Core,
        listings: Listings,
        prices: Prices,
        model: Model,
        valuer: Valuer,
        monitor: MarginMonitor,
        losses: OrderLosses | None,
        solvency: Solvency | None,
        blocks: list[AccountCheck],
        restrictions: list[AccountCheck],
    ) -> None:
        """`blocks` stop an account trading at all, and `restrictions` stop it adding to its risk or taking money out.

        `losses` and `solvency` are None only before `Mend.ORDER_LOSSES_HELD`.
        """
        self._core, self._listings, self._prices, self._model = core, listings, prices, model
        self._valuer, self._monitor, self._losses, self._solvency = valuer, monitor, losses, solvency
        self._blocks, self._restrictions = blocks, restrictions
        self._margins_auctions = isinstance(model, FlatModel) and core.has(Mend.AUCTION_MARGIN)
        self._rules = model.rules
        self._rule: str = model.rules.rule
        self._loss_to_mark: bool = model.rules.loss_to_mark
        self._closing_keeps_equity: bool = model.rules.closing_keeps_equity
        collateral, flat = core.rulebook.collateral, core.rulebook.flat_margin
        self._round_up_to: int = flat.round_up_to if flat else 1
        self._closing_overlaps: bool = flat is not None and flat.closing_orders_overlap
        self._holds_fees: bool = isinstance(model, FlatModel) and model.holds_fees
        self._accounts_rule = collateral.rule if collateral else model.rules.rule

    def permit_sale(self, account: Account, instrument: Instrument, price: int, size: int) -> Permit | Refusal:
        return PERMITTED if self._solvency is None else self._solvency.permit_sale(account, instrument, price, size)

    def _held_loss(self, account: Account) -> int:
        """What the account's open orders could lose, where the margin rule adds that to what they need."""
        return self._losses.loss(account) if self._losses is not None and self._loss_to_mark else 0

    def _solvent(
        self, account: Account, instrument: Instrument, side: int, price: int, size: int, summary: MarginSummary,
        permit: Permit,
    ) -> Permit | Refusal:  # fmt: skip
        if self._solvency is None:
            return permit
        return self._solvency.permit(account, instrument, side, price, size, summary, permit)

    def _auction_price(self, instrument: Instrument, side: int, price: int) -> int:
        """The highest price that a sale or a market order could get in the auction; 0 if it is no more than its own."""
        if not self._margins_auctions or (price and side == BUY) or self._prices.state(instrument.symbol) != "auction":
            return 0
        highest = self._losses.highest_price(instrument.symbol) if self._losses is not None else 0
        highest = highest or self._prices.valuation(instrument)
        return highest if highest > price else 0

    def _order_margin(self, account: Account, instrument: Instrument, price: int, size: int, side: int) -> int:
        return self._model.order_margin(account, instrument, price or self._prices.valuation(instrument), size, side)

    def permit(self, account: Account, instrument: Instrument, order: Order, price: int, size: int) -> Permit | Refusal:
        if refusal := self._wrong_account(account, instrument) or _first(self._blocks, account):
            return refusal
        side, exposure = order.side, account.exposure_if_any(instrument.symbol)
        if order.options.reduce_only:
            reducible = -side * account.position(instrument.symbol)
            if reducible <= 0:
                return Refusal(self._core.rulebook.common.reduce_only, NO_POSITION_TO_REDUCE)
            return self._closing(account, instrument, side, price, min(size, reducible))
        if exposure is not None and size <= (
            -side * exposure.held.quantity if self._closing_overlaps else exposure.closable(side)
        ):
            return self._closing(account, instrument, side, price, size)
        if refusal := _first(self._restrictions, account):
            return refusal
        margin_price = self._auction_price(instrument, side, price)
        permit = None if margin_price else self._well_covered(account, instrument, side, price, size)
        return permit or self._opening(account, instrument, side, price, size, margin_price)

    def check_deferred(
        self, account: Account, instrument: Instrument, order: Order, _: int, quantity: int
    ) -> Refusal | None:
        """An order that waits needs no margin yet, but an account that may not open a position may not plan to."""
        if not self._rules.restricts_contingent_orders or not would_open(account, instrument, order, quantity or 1):
            return None
        if refusal := _first(self._restrictions, account):
            return refusal
        return self._short(self._valuer.summary(account)) if self._rules.shortfall_rule else None

    def _well_covered(
        self, account: Account, instrument: Instrument, side: int, price: int, size: int
    ) -> Permit | None:
        """What `_opening` would say of a limit order, if the account has too much to spare to need valuing."""
        model, assured = self._model, self._monitor.assured(account)
        if assured <= 0 or not price or not isinstance(model, FlatModel):
            return None
        mark = self._prices.valuation(instrument)
        most = self._most(account, instrument, size, price, mark)
        if self._losses is not None:
            assured -= self._losses.at_stake(account)
        if most > assured:
            return None
        if side == BUY:
            loss = self._loss(instrument, side, price, size) if self._losses is None else 0
            return Permit(None, None, loss) if loss else PERMITTED
        rate = model.held_rate(account)
        cover = Cover(self._rule, most, rate.numerator, rate.denominator, mark if self._loss_to_mark else 0)
        return Permit(None, cover, most - model.order_margin(account, instrument, price, size, side))

    def _most(self, account: Account, instrument: Instrument, size: int, limit: int, mark: int) -> int:
        """More than an order's margin and loss could come to at any likely price; 0 with no price to go by."""
        highest = max(max(limit, mark), self._prices.index(instrument) if instrument.kind != "option" else 0)
        times = 1 + (self._model.highest_multiple(account) if self._losses is not None else 1)
        if instrument.kind == "inverse":
            return times * money_up(instrument.notional(size, highest)) if highest else 0
        # A fee is less than the order's value.
        times += 1 if self._holds_fees else 0
        return money.step_up(times * money.share_up(highest, size, 1, 1), self._round_up_to)

    def _wrong_account(self, account: Account, instrument: Instrument) -> Refusal | None:
        if instrument is account.allowed:
            return None
        terms = account.terms
        if instrument.settlement_asset != terms.margin_currency:
            reason = (
                f"{instrument.symbol} is margined in {instrument.settlement_asset}, and the account in "
                f"{terms.margin_currency}."
            )
            return Refusal(self._accounts_rule, reason)
        if terms.isolated_symbol and terms.isolated_symbol != instrument.symbol:
            return Refusal(self._accounts_rule, f"The account is for an isolated position in {terms.isolated_symbol}.")
        account.allowed = instrument
        return None

    def _limit(self, instrument: Instrument, side: int, price: int) -> int:
        """An order's own limit, or the one that the rulebook gives a market order in its place; else 0."""
        sweep = self._core.rulebook.sweep_limit
        if price or sweep is None or sweep.limit_orders or not sweep.covers(instrument.product):
            return price
        best = self._prices.best(instrument.symbol, -side)
        return best + side * money.times_down(best, sweep.width)

    def _loss(self, instrument: Instrument, side: int, limit: int, size: int) -> int:
        mark = self._prices.valuation(instrument) if self._loss_to_mark else 0
        if not (limit and mark):
            return 0
        return max(0, money_up(instrument.value(side * size, limit) - instrument.value(side * size, mark)))

    def _closing(self, account: Account, instrument: Instrument, side: int, price: int, size: int) -> Permit | Refusal:
        loss = (
            self._loss(instrument, side, self._limit(instrument, side, price), size)
            if self._closing_keeps_equity
            else 0
        )
        losses = self._losses
        if not loss and (losses is None or (price and not losses.of_order(instrument, side, price, size))):
            return _CLOSING
        summary = self._valuer.summary(account)
        spare = summary.equity if losses is None else losses.spare(account, summary)
        if loss > max(0, spare):
            reason = (
                f"From its limit to the mark the order would lose {money.text(loss)}; of its equity of "
                f"{money.text(summary.equity)}, the account's other orders leave {money.text(max(0, spare))}."
            )
            return Refusal(self._rules.rule, reason)
        return self._solvent(account, instrument, side, price, size, summary, _CLOSING)

    def _opening(
        self, account: Account, instrument: Instrument, side: int, price: int, size: int, margin_price: int
    ) -> Permit | Refusal:
        model, prices = self._model, self._prices
        options = self._core.rulebook.option_margin if instrument.kind == "option" else None
        rule, summary = (options or self._rules).rule, self._valuer.summary(account)
        if refusal := self._short(summary):
            return refusal
        mark, limit = prices.valuation(instrument), self._limit(instrument, side, price)
        reckoned_at = prices.valuation(self._listings.all[instrument.underlying]) if options else mark
        if not reckoned_at and (not price or isinstance(model, TieredModel)):
            return Refusal(rule, f"{instrument.underlying or instrument.symbol} has no price yet to reckon margin at.")
        premium = options is not None and side == BUY
        margin = model.added(account, instrument, margin_price or limit or mark, size, side, prices)
        loss = 0 if premium else self._loss(instrument, side, limit, size)
        free = summary.equity - summary.initial - account.reserved - (self._long_options(account) if premium else 0)
        free -= self._held_loss(account)
        if margin + loss > free:
            needs = f"{money.text(margin)} {instrument.settlement_asset}"
            needs += " with its fee" if self._holds_fees else ""
            needs += f" and {money.text(loss)} for its loss to the mark" if loss else ""
            have = f"equity of {money.text(summary.equity)} less {money.text(summary.equity - free)} in use"
            return Refusal(rule, f"The order needs {needs}; {have} leaves {money.text(free)}.")
        rate = model.order_rate(account, instrument, side)
        if price and (side == BUY or not rate):
            permit = Permit(reserve=loss if self._losses is None else 0, margin_price=margin_price)
            return self._solvent(account, instrument, side, price, size, summary, permit)
        # Only matching knows what prices it would get. It may use up to this, which no other order can meanwhile.
        held = self._order_margin(account, instrument, margin_price or price, size, side)
        room = free - (0 if rate else margin)
        room = min(room, self._most(account, instrument, size, limit, mark) or room)
        cover = Cover(rule, room, rate.numerator, rate.denominator, mark if self._loss_to_mark and not premium else 0)
        permit = Permit(cover=cover, reserve=max(0, room - held), margin_price=margin_price)
        return self._solvent(account, instrument, side, price, size, summary, permit)

    def _long_options(self, account: Account) -> int:
        """Their value counts in equity, but cannot pay for more of them: nothing would ever liquidate the account."""
        total = 0
        for symbol, held in account.positions().items():
            instrument = self._listings.all[symbol]
            if instrument.kind == "option" and held.quantity > 0:
                total += money_up(instrument.value(held.quantity, self._prices.valuation(instrument)))
        return total

    def _short(self, summary: MarginSummary) -> Refusal | None:
        rule = self._rules.shortfall_rule
        return Refusal(rule, shortfall(summary)) if rule and 0 < summary.initial > summary.equity else None

    def spendable(self, account: Account, instrument: Instrument, size: int, cost: int, free: int) -> int | Refusal:
        if refusal := _first(self._blocks, account) or _first(self._restrictions, account):
            return refusal
        summary = self._valuer.summary(account)
        weight = self._valuer.weight(account, instrument.quote)
        if not (summary.initial or account.order_margin) or not weight:
            return free
        room = money.times_down(
            summary.equity - self._with_orders(account, summary, summary.initial) - account.reserved, 1 / weight
        )
        price = self._prices.valuation(instrument)
        expected = cost or min(free, money.divide_up(size * price, money.ONE))
        if expected > room:
            reason = (
                f"Spending {money.text(expected)} {instrument.quote} would take equity of "
                f"{money.text(summary.equity)} below the {money.text(summary.initial)} required."
            )
            return Refusal(self._rules.rule, reason)
        return min(free, room)

    def _kept(self, account: Account, summary: MarginSummary) -> int:
        """What must stay behind a withdrawal."""
        if not isinstance(self._model, TieredModel):
            return self._with_orders(account, summary, summary.initial)
        premiums = account.order_margin if self._losses is not None else 0
        kept = summary.maintenance + (premiums + self._long_options(account) if premiums else 0)
        return self._with_orders(account, summary, kept)

    def _with_orders(self, account: Account, summary: MarginSummary, margin: int) -> int:
        """The equity that this much margin calls for, along with what the open orders could lose (C-19)."""
        if self._losses is None or not account.open_orders:
            return margin
        return max(
            margin + self._held_loss(account),
            summary.equity - self._losses.spare(account, summary) - account.reserved,
        )

    def check_withdrawal(self, account: Account, asset: str, amount: int) -> Refusal | None:
        summary = self._valuer.summary(account)
        refusal = (
            _first(self._blocks, account)
            or _first(self._restrictions, account)
            or in_debt(self._core.rulebook, account)
        )
        if refusal or (not isinstance(self._model, TieredModel) and (refusal := self._short(summary))):
            return refusal
        worth, kept = money.times_up(amount, self._valuer.weight(account, asset)), self._kept(account, summary)
        if worth and summary.equity - worth - account.reserved < kept:
            reason = (
                f"Taking out {money.text(amount)} {asset} would leave equity of {money.text(summary.equity - worth)}, "
                f"and {money.text(kept)} is required."
            )
            return Refusal(self._rules.withdrawal_rule or self._rules.rule, reason)
        return None

    def withdrawable(self, account: Account, asset: str, summary: MarginSummary) -> int:
        weight = self._valuer.weight(account, asset)
        room = summary.equity - self._kept(account, summary) - account.reserved
        return min(account.free(asset), money.times_down(room, 1 / weight)) if weight else account.free(asset)


def _first(checks: list[AccountCheck], account: Account) -> Refusal | None:
    for check in checks:
        if refusal := check(account):
            return refusal
    return None
