"""Replacing a derivative: consent until a cut-off, an auction for those who gave none, then position migration."""

from typing import Literal

from kaisho.v1 import controls_pb2
from kaisho_domain import times
from kaisho_domain.events.instructions import Control, Done, Margined
from kaisho_domain.events.matching import Traded
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed, Refusal, Unknown, shown
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.order import Order
from kaisho_risk.controls.active_controls import ActiveControl, ActiveControls
from kaisho_risk.controls.position_migration import PositionMigration, ReplacementPlan, ReplacementPlans
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.margin.auction_margin import AuctionMargin
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.registry import Orders
from kaisho_risk.orders.sender import OrderSender
from kaisho_rulebook.controls import Replacement
from kaisho_rulebook.sessions import session_at
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page


class Replacements:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        orders: Orders,
        dispatcher: Dispatcher,
        sender: OrderSender,
        canceller: Canceller,
        controls: ActiveControls,
        migration: PositionMigration,
        auction_margin: AuctionMargin | None,
        rules: Replacement,
    ) -> None:
        self._core, self._accounts, self._listings, self._orders = core, accounts, listings, orders
        self._dispatcher, self._sender, self._canceller, self._controls = dispatcher, sender, canceller, controls
        self._migration, self._auction_margin, self._rules = migration, auction_margin, rules
        self._plans = core.keep(ReplacementPlans).by_symbol
        self._auction_end = core.timer("replacement_auction", self._end_auction)
        controls.command(controls_pb2.ReplaceInstrumentRequest, self._schedule)
        controls.on_due["replacement"] = self._cut_off
        controls.on_lift["replacement"] = self._call_off
        core.command(controls_pb2.ConsentToReplacementRequest, self._consent)
        core.query(controls_pb2.ListReplacementConsentsRequest, self._list_consents)
        dispatcher.when_done("replacement_auction", self._close_out)
        dispatcher.when_done("replacement_halt", self._halted)

    def _schedule(self, request: controls_pb2.ReplaceInstrumentRequest) -> ActiveControl | Refusal:
        controls, rule = self._controls, self._rules.rule
        old, new = self._listings.named(request.symbol), self._listings.named(request.successor)
        due_ns, house = controls.future(request.due_time_ns, "cut-off"), self._house_account(request.desk)
        end_ns = due_ns + self._rules.auction_for
        if obstacle := self._obstacle(old, new):
            return Refusal(rule, obstacle)
        if any(session_at(self._core.rulebook, time_ns).closed for time_ns in (due_ns, end_ns)):
            lasts = times.duration_text(self._rules.auction_for)
            return Refusal(rule, f"The auction lasts {lasts}, and must both open and end in trading hours.")
        what = (
            f"{new.symbol} replaces {old.symbol}. Positions carry over for those who consent before "
            f"{controls.when(due_ns)}; the others are closed in an auction that ends at {controls.when(end_ns)}."
        )
        control = ActiveControl(
            kind="replacement",
            rule=rule,
            description=what,
            account="",
            symbol=old.symbol,
            due_ns=due_ns,
            successor=new.symbol,
        )
        controls.impose(control, request.reason)
        self._plans[old.symbol] = ReplacementPlan(old.symbol, new.symbol, house.id, rule)
        return control

    def _house_account(self, name: str) -> Account:
        accounts = [each for each in self._accounts.by_id.values() if each.terms.desk and name in ("", each.id)]
        if len(accounts) != 1:
            raise Malformed("Name one account that was opened as the venue's desk.")
        return accounts[0]

    def _obstacle(self, old: Instrument, new: Instrument) -> str:
        if old.kind not in ("linear", "inverse") or not self._rules.covers(old.product):
            return f"{old.symbol} is not a derivative that can be replaced."
        if old is new or (old.kind, old.base, old.quote) != (new.kind, new.base, new.quote) or old.lot % new.lot:
            return f"A successor is another {old.kind} contract on {old.base} in {old.quote}, with a lot that fits."
        if old.expiry_ns or new.expiry_ns:
            return "Neither instrument can have an expiry."
        if any({old.symbol, new.symbol} & {plan.symbol, plan.successor} for plan in self._plans.values()):
            return "One of the two instruments is already part of a replacement."
        if self._accounts.has_holders(new.symbol) or any(
            each.symbol == new.symbol for each in self._orders.by_id.values()
        ):
            return f"{new.symbol} already has positions or orders."
        return ""

    def _plan(self, symbol: str) -> ReplacementPlan:
        if symbol not in self._plans:
            raise Unknown(f"{shown(symbol)} is not being replaced.")
        return self._plans[symbol]

    def _consent(self, request: controls_pb2.ConsentToReplacementRequest) -> Refusal | None:
        account, plan = self._accounts.named(request.account), self._plan(request.symbol)
        if plan.stage != "consent":
            return Refusal(plan.rule, f"The cut-off for consenting to the replacement of {plan.symbol} has passed.")
        if request.decline:
            plan.consents.pop(account.id, None)
        else:
            plan.consents.setdefault(account.id, self._core.now_ns)
        return None

    def _list_consents(
        self, request: controls_pb2.ListReplacementConsentsRequest
    ) -> controls_pb2.ListReplacementConsentsResponse:
        consents, member = self._plan(request.symbol).consents, self._core.caller.member or request.member
        names = (name for name in consents if member in ("", self._accounts.by_id[name].member))
        page, token = live_page(names, str, request)
        found = [controls_pb2.ReplacementConsent(account=name, time_ns=consents[name]) for name in page]
        return controls_pb2.ListReplacementConsentsResponse(consents=found, next_page_token=token)

    def _call_off(self, control: ActiveControl) -> Refusal | None:
        plan = self._plans.get(control.symbol)
        if plan is None or plan.stage != "consent":
            return Refusal(control.rule, "A replacement cannot be called off after its cut-off.")
        del self._plans[control.symbol]
        return None

    def check_order(self, account: Account, instrument: Instrument, order: Order, price: int, _: int) -> Refusal | None:
        return self._refusal(account, instrument.symbol) if self._plans else None

    def check_assignment(self, account: Account, instrument: Instrument, side: int, size: int) -> Refusal | None:
        return self._refusal(account, instrument.symbol)

    def _refusal(self, account: Account, symbol: str) -> Refusal | None:
        for plan in self._plans.values():
            if symbol == plan.successor:
                return Refusal(plan.rule, f"{symbol} takes no orders until it has replaced {plan.symbol}.")
            if symbol == plan.symbol and plan.stage == "handover":
                return Refusal(plan.rule, f"{symbol} is being replaced by {plan.successor}.")
            if symbol == plan.symbol and plan.stage == "auction" and not _stays(plan, account):
                return Refusal(plan.rule, f"The account did not consent to {plan.successor} replacing {symbol}.")
        return None

    def check_withdrawal(self, account: Account, asset: str, amount: int) -> Refusal | None:
        """For a moment the account has no position, and so would seem to need no margin."""
        for plan in self._plans.values():
            if plan.account == account.id:
                return Refusal(plan.rule, "The account's position is being carried over; try again in a moment.")
        return None

    def check_cancellation(self, trade: Traded, time_ns: int) -> Refusal | None:
        for plan in self._plans.values():
            if plan.stage == "handover" and trade.symbol in (plan.symbol, plan.successor):
                return Refusal(plan.rule, f"Positions in {plan.symbol} are being carried over.")
        return None

    def _cut_off(self, control: ActiveControl) -> None:
        """Breakers are waived, since the auction must end on time and at one price."""
        plan = self._plans.get(control.symbol)
        if plan is None or not self._both_live(plan):
            return
        plan.stage = "auction"
        self._cancel_barred(plan)
        for breaker in self._core.rulebook.breakers:
            self._send("waive", plan, breaker)
        self._send("auction", plan).purpose = "replacement_auction"
        self._auction_end.set(control.due_ns + self._rules.auction_for, plan.symbol)

    def _close_out(self, sent: SentInstruction, _: Done) -> None:
        """Only now are the positions known, since orders may have traded before the auction opened."""
        assert isinstance(sent.subject, Control)
        plan = self._plans.get(sent.subject.symbol)
        if plan is None or plan.stage != "auction" or plan.symbol not in self._listings.live:
            return
        reason = f"The account did not consent to {plan.successor} replacing {plan.symbol}."
        for account in self._accounts.holders(plan.symbol):
            if not _stays(plan, account):
                self._sender.force(account, plan.symbol, abs(account.position(plan.symbol)), plan.rule, reason)

    def _end_auction(self, symbol: str) -> None:
        plan = self._plans[symbol]
        if self._both_live(plan):
            plan.stage = "handover"
            if self._auction_margin is not None:
                self._auction_margin.resuming(symbol)
            if self._core.has(Mend.AUCTION_MARGIN):
                # The halt follows at once, so the auction cannot wait for its orders to be margined again.
                self._core.emit(Margined(symbol, 0))
            self._send("resume", plan)
            self._send("halt", plan, f"{symbol} is being replaced by {plan.successor}.").purpose = "replacement_halt"

    def _halted(self, sent: SentInstruction, _: Done) -> None:
        assert isinstance(sent.subject, Control)
        plan = self._plans.get(sent.subject.symbol)
        if plan is not None and self._both_live(plan):
            self._cancel_barred(plan)
            self._migration.start(plan)

    def _cancel_barred(self, plan: ReplacementPlan) -> None:
        for account in self._accounts.by_id.values():
            if refusal := self._refusal(account, plan.symbol):
                self._canceller.cancel_and_notify(
                    account, lambda order: order.symbol == plan.symbol, plan.rule, refusal.reason
                )

    def _send(
        self, action: Literal["waive", "auction", "resume", "halt"], plan: ReplacementPlan, text: str = ""
    ) -> SentInstruction:
        dispatcher = self._dispatcher
        control = Control(action, plan.symbol, dispatcher.shard(plan.symbol), text)
        return dispatcher.send_for("", plan.symbol, control)

    def _both_live(self, plan: ReplacementPlan) -> bool:
        return plan.symbol in self._listings.live and plan.successor in self._listings.live

    def delisted(self, instrument: Instrument) -> None:
        """If either instrument goes first, the replacement is off. The operator ends an auction that it began."""
        for plan in [each for each in self._plans.values() if instrument.symbol in (each.symbol, each.successor)]:
            del self._plans[plan.symbol]
            self._auction_end.clear(plan.symbol)
            for control in self._controls.for_everyone("replacement"):
                if control.symbol == plan.symbol:
                    self._controls.remove(control, f"{instrument.symbol} was delisted, so the replacement is off.")


def _stays(plan: ReplacementPlan, account: Account) -> bool:
    return account.id in plan.consents or account.id == plan.house_account
