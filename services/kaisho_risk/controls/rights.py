"""After a fork: an amount per unit moves from shorts to longs, and transfers can be frozen around it."""

from typing import Final

from kaisho.v1 import controls_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import FEES
from kaisho_domain.refusals import Malformed, Refusal, checked_name
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.controls.active_controls import ActiveControl, ActiveControls
from kaisho_risk.instruments.listings import Listings
from kaisho_rulebook.controls import RightsAdjustments
from kaisho_runtime.core import Core

# The money passes through this account, which is empty again afterwards.
RIGHTS: Final = "@rights"


class Rights:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        ledger: Ledger,
        notices: Notices,
        controls: ActiveControls,
        rules: RightsAdjustments,
    ) -> None:
        self._core, self._accounts, self._listings, self._ledger = core, accounts, listings, ledger
        self._notices, self._controls, self._rules = notices, controls, rules
        controls.command(controls_pb2.FreezeTransfersRequest, self._freeze)
        controls.command(controls_pb2.AdjustRightsRequest, self._schedule)
        controls.on_due["rights_adjustment"] = self._adjust

    def _freeze(self, request: controls_pb2.FreezeTransfersRequest) -> ActiveControl:
        controls, asset = self._controls, request.asset and checked_name(request.asset, "asset")
        start_ns = controls.future(request.start_time_ns, "start") if request.start_time_ns else self._core.now_ns
        until_ns = request.until_time_ns and controls.future(request.until_time_ns, "end")
        if 0 < until_ns <= start_ns:
            raise Malformed("A freeze must end after it starts.")
        until = controls.when(until_ns) if until_ns else "further notice"
        what = f"Transfers of {asset or 'every asset'} are frozen from {controls.when(start_ns)} until {until}."
        control = ActiveControl(
            kind="transfer_freeze",
            rule=self._rules.rule,
            description=what,
            account="",
            symbol="",
            due_ns=until_ns,
            start_ns=start_ns,
            asset=asset,
        )
        return controls.impose(control, request.reason)

    def check_deposit(self, account: Account, asset: str, amount: int) -> Refusal | None:
        return self._frozen(asset)

    def check_withdrawal(self, account: Account, asset: str, amount: int) -> Refusal | None:
        return self._frozen(asset)

    def _frozen(self, asset: str) -> Refusal | None:
        for freeze in self._controls.for_everyone("transfer_freeze"):
            if freeze.asset in ("", asset) and freeze.start_ns <= self._core.now_ns:
                return Refusal(freeze.rule, freeze.description)
        return None

    def _schedule(self, request: controls_pb2.AdjustRightsRequest) -> ActiveControl | Refusal:
        controls, rule, instrument = self._controls, self._rules.rule, self._listings.named(request.symbol)
        amount, fee = money.parse_positive(request.amount, "amount"), money.parse(request.fee or "0", "fee")
        due_ns = request.due_time_ns and controls.future(request.due_time_ns, "time")
        if not 0 <= fee <= amount:
            raise Malformed(f"The fee must be from 0 to the amount, {money.text(amount)}.")
        if instrument.kind not in ("linear", "inverse") or not self._rules.covers(instrument.product):
            return Refusal(rule, f"Rights are not adjusted in {instrument.symbol}.")
        asset = instrument.settlement_asset
        what = (
            f"For each unit of {instrument.symbol} held at {controls.when(due_ns or self._core.now_ns)}, shorts pay "
            f"{money.text(amount)} {asset} and longs receive {money.text(amount - fee)}."
        )
        control = ActiveControl(
            kind="rights_adjustment",
            rule=rule,
            description=what,
            account="",
            symbol=instrument.symbol,
            due_ns=due_ns,
            asset=asset,
            amount=amount,
            fee=fee,
        )
        controls.impose(control, request.reason)
        if not due_ns:
            self._adjust(control)
        return control

    def _adjust(self, control: ActiveControl) -> None:
        """Each amount is rounded against the account (C-2)."""
        symbol, asset, rule = control.symbol, control.asset, control.rule
        self._controls.remove(control)
        for account in self._accounts.holders(symbol):
            position = account.position(symbol)
            gross = position * control.amount // money.ONE
            fee = min(gross, money.divide_up(position * control.fee, money.ONE)) if position > 0 else 0
            self._ledger.move("adjustment", RIGHTS, account.id, asset, gross - fee, rule, symbol)
            self._ledger.move("adjustment", RIGHTS, FEES, asset, fee, rule, symbol)
            did = "receives" if position > 0 else "pays"
            reason = f"A position of {money.text(position)} {did} {money.text(abs(gross - fee))} {asset}."
            self._notices.notify(
                account, "rights_adjusted", rule, reason, symbol, amount=gross - fee, fee=fee, asset=asset
            )
        self._ledger.sweep(RIGHTS, asset, symbol)
