"""Restrictions on all accounts or one: order size, order types, suspension, closure, and a date for closing."""

from kaisho.v1 import controls_pb2
from kaisho_domain import money
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.controls.active_controls import ORDER_TYPES, ActiveControl, ActiveControls
from kaisho_risk.controls.enforcement import Enforcer
from kaisho_risk.instruments.listings import Listings
from kaisho_rulebook.controls import Restrictions


class TradingRestrictions:
    def __init__(
        self, accounts: Accounts, listings: Listings, controls: ActiveControls, enforcer: Enforcer, rules: Restrictions
    ) -> None:
        self._accounts, self._listings, self._controls, self._enforcer = accounts, listings, controls, enforcer
        self._rule = rules.rule
        controls.command(controls_pb2.LimitOrderSizeRequest, self._limit_size)
        controls.command(controls_pb2.BanOrderTypesRequest, self._ban)
        controls.command(controls_pb2.SuspendTradingRequest, self._suspend)
        controls.command(controls_pb2.CloseAccountRequest, self._close_account)
        controls.command(controls_pb2.SetClosingDateRequest, self._set_closing_date)
        controls.on_due["closing_date"] = self._close_positions

    def _control(self, kind: str, what: str, account: str, symbol: str, until_ns: int) -> ActiveControl:
        if account:
            self._accounts.named(account)
        if symbol:
            what += f" in {self._listings.named(symbol).symbol}"
        if until_ns:
            what += f" until {self._controls.when(self._controls.future(until_ns, 'end'))}"
        return ActiveControl(
            kind=kind, rule=self._rule, description=what + ".", account=account, symbol=symbol, due_ns=until_ns
        )

    def _limit_size(self, request: controls_pb2.LimitOrderSizeRequest) -> ActiveControl:
        quantity = money.parse_positive(request.quantity, "quantity")
        what = f"Orders are limited to {money.text(quantity)}"
        control = self._control("size_limit", what, request.account, request.symbol, request.until_time_ns)
        control.quantity = quantity
        return self._controls.impose(control, request.reason)

    def _ban(self, request: controls_pb2.BanOrderTypesRequest) -> ActiveControl:
        types = [ORDER_TYPES.name(number) for number in sorted(set(request.order_types))]
        if not types or "" in types:
            raise Malformed("Name one or more types of order to ban.")
        what = f"New {', '.join(types)} orders are banned"
        control = self._control("ban", what, request.account, request.symbol, request.until_time_ns)
        control.order_types = types
        return self._controls.impose(control, request.reason)

    def _suspend(self, request: controls_pb2.SuspendTradingRequest) -> ActiveControl:
        kind = "closing_only" if request.allow_closing else "suspension"
        what = "Only closing orders are taken" if request.allow_closing else "Trading is suspended"
        control = self._control(kind, what, request.account, request.symbol, request.until_time_ns)
        return self._enforcer.impose(control, request.reason)

    def _close_account(self, request: controls_pb2.CloseAccountRequest) -> ActiveControl | Refusal:
        account = self._accounts.named(request.account)
        if any(each.kind == "account_closed" for each in self._controls.by_account.get(account.id, {}).values()):
            return Refusal(self._rule, "The account is already closed.")
        return self._enforcer.close_account(account, self._rule, request.reason)

    def _set_closing_date(self, request: controls_pb2.SetClosingDateRequest) -> ActiveControl:
        due_ns = self._controls.future(request.due_time_ns, "date")
        if request.symbol and self._listings.named(request.symbol).kind == "spot":
            raise Malformed(f"{request.symbol} is spot, so it has no positions to close.")
        what = f"At {self._controls.when(due_ns)} the venue will close any position left"
        control = self._control("closing_date", what, request.account, request.symbol, 0)
        control.due_ns = due_ns
        return self._controls.impose(control, request.reason)

    def _close_positions(self, date: ActiveControl) -> None:
        self._controls.remove(date)
        reason = f"Positions had to be closed by {self._controls.when(date.due_ns)}."
        what = f"{reason} Only closing orders are taken{date.symbol and ' in ' + date.symbol}."
        self._enforcer.impose(ActiveControl("closing_only", date.rule, what, date.account, date.symbol))
        for account in self._controls.bound_accounts(date):
            self._enforcer.close_positions(account, date.rule, reason, date.symbol)
