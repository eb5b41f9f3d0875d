"""The insurance fund backs covered liquidations, and pays what a closed-out account owes."""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.events.risk import CONVERSIONS, ROUNDING, AccountOpened, Configured, Entry
from kaisho_domain.instruments import BUY, SELL, Instrument, money_up
from kaisho_domain.orders import Fill
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.liquidation.liquidator import Liquidation, ZeroEquityPrice
from kaisho_risk.margin.equity import MarginSummary
from kaisho_rulebook.margin import Waterfall
from kaisho_runtime.core import Core
from kaisho_runtime.review_period import remembered_effects


@stored("risk.Debtors")
@dataclass(slots=True)
class Debtors(Stored):
    # Accounts that a cancelled trade has touched. What it leaves them owing is their own debt (C-15).
    accounts: dict[str, bool] = field(default_factory=dict)


@stored("risk.CloseOut")
@dataclass(slots=True)
class CloseOut(Stored):
    """An account's fills that were not its own doing, since the last one that was."""

    count: int = 0
    # The last forced order that traded.
    symbol: str = ""
    fills: list[Fill] = field(default_factory=list)


@stored("risk.PoolRecords")
@dataclass(slots=True)
class InsuranceFundRecords(Stored):
    close_outs: dict[str, CloseOut] = field(default_factory=dict)
    # By symbol and trade id, oldest first: the entries that undo the fund's part in a trade, if it is cancelled (C-15).
    refunds: dict[tuple[str, int], list[Entry]] = field(default_factory=dict)


@stored("risk.OwnLosses")
@dataclass(slots=True)
class OwnLosses(Stored):
    # By account: what it still owes of the debt that cancelled trades left it (C-15).
    debts: dict[str, int] = field(default_factory=dict)
    # The accounts whose own orders have traded since they were last assessed.
    traded: dict[str, bool] = field(default_factory=dict)


class InsuranceFund:
    def __init__(
        self, core: Core, accounts: Accounts, prices: Prices, ledger: Ledger, notices: Notices, rules: Waterfall
    ) -> None:
        self._core, self._accounts, self._prices, self._ledger = core, accounts, prices, ledger
        self._notices, self._rules = notices, rules
        self._debtors = core.keep(Debtors).accounts
        records = core.keep(InsuranceFundRecords)
        self._close_outs, self._refunds = records.close_outs, records.refunds
        own = core.keep(OwnLosses)
        self._debts, self._traded = own.debts, own.traded
        self._keeps_debts = core.has(Mend.OWN_DEBT_KEPT)
        self._notes_own_trades = core.has(Mend.NO_COVER_BY_CHOICE)

    @property
    def _account(self) -> Account:
        return self._accounts.by_id[self._rules.pool]

    def configured(self, _: Configured) -> None:
        name = self._rules.pool
        if name not in self._accounts.by_id:
            self._accounts.open(AccountOpened(name, name, name, self._core.rulebook.currency, name, corporate=True))

    def filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        if fill.cancelled:
            self._debtors[account.id] = True
            for refund in self._refunds.pop((instrument.symbol, fill.trade_id), []):
                self._ledger.post(refund)
            return
        if not self._keeps_debts:
            self._debtors.pop(account.id, None)
        if order is None or order.forced:
            self._close_outs.setdefault(account.id, CloseOut()).count += 1
        else:
            self._close_outs.pop(account.id, None)
            if self._notes_own_trades:
                self._traded[account.id] = True

    def review(self, account: Account, summary: MarginSummary) -> bool:
        """As an account is assessed. Returns whether its state is its own doing, and not that of a price."""
        if self._keeps_debts and (account.id in self._debtors or account.id in self._debts):
            owed = max(0, -summary.equity, -account.balances.get(account.terms.margin_currency, 0))
            # After a cancellation all that it owes is its own. From then on that can only be paid off.
            self._debts[account.id] = (
                owed if self._debtors.pop(account.id, False) else min(owed, self._debts[account.id])
            )
            if not self._debts[account.id]:
                del self._debts[account.id]
        return self._traded.pop(account.id, False) or account.id in self._debts

    def own_debt(self, account: Account) -> int:
        return self._debts.get(account.id, 0)

    def charge(self, account: Account, instrument: Instrument, fills: list[Fill], fee: int, rule: str) -> None:
        """Take the liquidation fee, if any, of a forced order that has finished."""
        if fills:
            close_out = self._close_outs.setdefault(account.id, CloseOut())
            close_out.symbol, close_out.fills = instrument.symbol, fills
            asset, fund = instrument.settlement_asset, self._rules.pool
            self._ledger.move("liquidation_fee", account.id, fund, asset, fee, rule, instrument.symbol)
            self._note_refunds(close_out, "liquidation_fee", account.id, fund, asset, fee)

    def _note_refunds(self, close_out: CloseOut, kind: str, payer: str, payee: str, asset: str, amount: int) -> None:
        """Each fill answers for a part of the payment, by size."""
        rulebook, size = self._core.rulebook, sum(fill.quantity for fill in close_out.fills)
        for fill in close_out.fills:
            part = amount * fill.quantity // size
            amount, size = amount - part, size - fill.quantity
            if part:
                legs = [(payee, asset, -part), (payer, asset, part)]
                refund = Entry(kind, legs, rulebook.common.cancelled_trades, close_out.symbol, fill.trade_id)
                self._refunds.setdefault((close_out.symbol, fill.trade_id), []).append(refund)
        while len(self._refunds) > remembered_effects(self._core):
            del self._refunds[next(iter(self._refunds))]

    def cover(
        self, account: Account, liquidation: Liquidation, instrument: Instrument, zero_price: ZeroEquityPrice
    ) -> int:
        """The limit of a covered order, with its worst case set aside in the fund; 0 if there can be none."""
        covered, position = self._rules.covered, account.position(instrument.symbol)
        bid, ask = (self._prices.best(instrument.symbol, side) for side in (BUY, SELL))
        if covered is None or liquidation.self_inflicted or instrument.kind == "inverse" or not bid or not ask:
            return 0
        if 2 * (ask - bid) >= (ask + bid) * covered.max_spread:
            return 0
        limit = (
            bid - money.times_down(bid, covered.reach) if position > 0 else ask + money.times_down(ask, covered.reach)
        )
        worst = max(0, money_up(instrument.value(position, zero_price.price) - instrument.value(position, limit)))
        if worst > max(0, self._account.free(instrument.settlement_asset)):
            return 0
        self._account.set_aside(instrument.settlement_asset, worst)
        liquidation.covered += worst
        return max(1, limit)

    def release(self, account: Account, liquidation: Liquidation) -> None:
        self._account.set_aside(account.terms.margin_currency, -liquidation.covered)
        liquidation.covered = 0

    def cover_deficit(self, account: Account, summary: MarginSummary) -> None:
        """For an account with nothing left to liquidate. The venue bears what the fund cannot."""
        asset = account.terms.margin_currency
        owed = min(-summary.equity, -account.balances.get(asset, 0)) - self.own_debt(account)
        if owed <= 0 or account.id in self._debtors:
            return
        close_out = self._close_outs.pop(account.id, CloseOut())
        if owed <= close_out.count:
            # Each piece of a close-out at the zero-equity price was rounded against the account. That is no loss.
            self._ledger.move("rounding", ROUNDING, account.id, asset, owed, self._core.rulebook.common.rounding)
            return
        rule = (self._rules.covered or self._rules).rule
        paid = min(owed, max(0, self._account.free(asset)))
        if self._ledger.move("cover", self._rules.pool, account.id, asset, paid, rule):
            self._note_refunds(close_out, "cover", self._rules.pool, account.id, asset, paid)
            reason = f"The liquidity pool made good {money.text(paid)} {asset}."
            self._notices.notify(account, "made_good", rule, reason, amount=paid, asset=asset)
        if self._ledger.move("cover", CONVERSIONS, account.id, asset, owed - paid, rule):
            self._note_refunds(close_out, "cover", CONVERSIONS, account.id, asset, owed - paid)
            reason = f"The venue made good {money.text(owed - paid)} {asset} that the liquidity pool could not."
            self._notices.notify(account, "deficit", rule, reason, amount=owed - paid, asset=asset)
