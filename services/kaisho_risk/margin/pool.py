"""The liquidity pool: it stands behind covered liquidations, and makes good what a closed-out account owes."""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.events.risk import DESK, AccountOpened, Configured
from kaisho_domain.instruments import BUY, SELL, Instrument, money_up
from kaisho_domain.orders import Fill
from kaisho_domain.stored import Stored
from kaisho_risk.accounts import Account
from kaisho_risk.margin.liquidation import Aim, Process
from kaisho_risk.margin.standing import Standing
from kaisho_risk.orders.order import Order
from kaisho_risk.risk import Risk
from kaisho_rulebook.margin import Waterfall


@dataclass(slots=True)
class Debtors(Stored):
    # Accounts that a cancelled trade has touched. What it leaves them owing is their own debt (C-15).
    accounts: dict[str, bool] = field(default_factory=dict)


class Pool:
    def __init__(self, risk: Risk, rules: Waterfall) -> None:
        self._risk, self._rules = risk, rules
        self._debtors = risk.core.keep(Debtors).accounts
        risk.core.on(Configured, self._open)
        risk.hooks.fills.append(self._filled)

    @property
    def _account(self) -> Account:
        return self._risk.accounts.by_id[self._rules.pool]

    def _open(self, _: Configured) -> None:
        name = self._rules.pool
        if name not in self._risk.accounts.by_id:
            self._risk.cashier.open(AccountOpened(name, name, name, self._risk.rulebook.currency, name, corporate=True))

    def _filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        if fill.cancelled:
            self._debtors[account.id] = True
        else:
            self._debtors.pop(account.id, None)

    def cover(self, account: Account, process: Process, instrument: Instrument, aim: Aim) -> int:
        """The limit of a covered order, with its worst case set aside in the pool; 0 if there can be none."""
        covered, position = self._rules.covered, account.position(instrument.symbol)
        bid, ask = (self._risk.prices.best(instrument.symbol, side) for side in (BUY, SELL))
        if covered is None or instrument.kind == "inverse" or not bid or not ask:
            return 0
        if 2 * (ask - bid) >= (ask + bid) * covered.max_spread:
            return 0
        limit = (
            bid - money.times_down(bid, covered.reach) if position > 0 else ask + money.times_down(ask, covered.reach)
        )
        worst = max(0, money_up(instrument.value(position, aim.price) - instrument.value(position, limit)))
        if worst > max(0, self._account.free(instrument.settlement_asset)):
            return 0
        self._account.set_aside(instrument.settlement_asset, worst)
        process.covered += worst
        return max(1, limit)

    def release(self, account: Account, process: Process) -> None:
        self._account.set_aside(account.terms.margin_currency, -process.covered)
        process.covered = 0

    def make_good(self, account: Account, standing: Standing) -> None:
        """For an account with nothing left to liquidate. The venue bears what the pool cannot."""
        risk, asset = self._risk, account.terms.margin_currency
        owed = min(-standing.equity, -account.balances.get(asset, 0))
        if owed <= 0 or account.id in self._debtors:
            return
        rule = (self._rules.covered or self._rules).rule
        paid = min(owed, max(0, self._account.free(asset)))
        if risk.ledger.move("cover", self._rules.pool, account.id, asset, paid, rule):
            reason = f"The liquidity pool made good {money.text(paid)} {asset}."
            risk.notify(account, "made_good", rule, reason, amount=paid, asset=asset)
        if risk.ledger.move("cover", DESK, account.id, asset, owed - paid, rule):
            reason = f"The venue made good {money.text(owed - paid)} {asset} that the liquidity pool could not."
            risk.notify(account, "deficit", rule, reason, amount=owed - paid, asset=asset)
