"""The operator's control of trading: halts (C-14), auctions, closures and waived breakers."""

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from kaisho.internal.log_pb2 import ConfigureRequest
from kaisho.v1 import operator_pb2
from kaisho_domain import times
from kaisho_domain.events.instructions import Control
from kaisho_domain.events.matching import StateChanged
from kaisho_domain.events.risk import Announcement
from kaisho_domain.refusals import Malformed, Unknown, checked_text, shown
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.dispatch.dispatcher import Dispatcher
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.instruments.listings import Listings
from kaisho_rulebook.sessions import closure_rule
from kaisho_runtime.core import Core


class Halts:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        dispatcher: Dispatcher,
        requests: PendingRequests,
        notices: Notices,
    ) -> None:
        self._core, self._accounts, self._listings, self._dispatcher = core, accounts, listings, dispatcher
        self._notices = notices
        self._rulebook = core.rulebook
        # The operator is about to end the auction of this symbol or, if it is empty, of every symbol.
        self.on_resuming: Final[list[Callable[[str], None]]] = []
        requests.command(operator_pb2.HaltRequest, self._halt)
        requests.command(operator_pb2.OpenAuctionRequest, self._open_auction)
        requests.command(operator_pb2.ResumeRequest, self._resume)
        requests.command(operator_pb2.ScheduleClosureRequest, self._close)
        requests.command(operator_pb2.WaiveBreakerRequest, self._waive)
        core.command(ConfigureRequest, self._restarted)

    def state_changed(self, changed: StateChanged) -> None:
        for account in self._accounts.holders(changed.symbol) if changed.state == "halted" else ():
            self._notices.notify(account, "instrument_halted", changed.rule, changed.reason, changed.symbol)

    def _control(self, control: Control) -> None:
        """Send it to the instrument's shard, or to every shard. Raises Unknown."""
        dispatcher, symbol = self._dispatcher, control.symbol
        for shard in [dispatcher.shard(self._listings.named(symbol).symbol)] if symbol else range(dispatcher.shards):
            dispatcher.send(shard, replace(control, shard=shard))

    def _halt(self, request: operator_pb2.HaltRequest) -> None:
        self._control(Control("halt", request.symbol, text=checked_text(request.reason, "reason")))

    def _open_auction(self, request: operator_pb2.OpenAuctionRequest) -> None:
        self._control(Control("auction", request.symbol))

    def _resume(self, request: operator_pb2.ResumeRequest) -> None:
        symbol = request.symbol and self._listings.named(request.symbol).symbol
        for listener in self.on_resuming:
            listener(symbol)
        self._control(Control("resume", symbol))

    def _close(self, request: operator_pb2.ScheduleClosureRequest) -> None:
        now_ns = self._core.now_ns
        start_ns, end_ns = max(now_ns, request.start_time_ns), request.end_time_ns
        if not start_ns < end_ns < times.LAST_INSTANT:
            raise Malformed(f"A closure must end after it starts, and after {times.instant_text(now_ns)}.")
        span = f"Closed from {times.instant_text(start_ns)} to {times.instant_text(end_ns)}."
        text = f"{span} {checked_text(request.reason, 'reason')}".strip()
        self._control(Control("close", request.symbol, text=text, start_ns=start_ns, end_ns=end_ns))
        self._core.emit(
            Announcement(
                kind="closure",
                rule=closure_rule(self._rulebook),
                text=text,
                symbol=request.symbol,
                start_ns=start_ns,
                end_ns=end_ns,
            )
        )

    def _waive(self, request: operator_pb2.WaiveBreakerRequest) -> None:
        if request.breaker not in self._rulebook.breakers:
            known = ", ".join(self._rulebook.breakers) or "none"
            raise Unknown(f"There is no breaker {shown(request.breaker)}; the rulebook has {known}.")
        self._control(Control("enforce" if request.enforce else "waive", request.symbol, text=request.breaker))

    def _restarted(self, _: ConfigureRequest) -> None:
        """No time passes on a manual clock while the venue is down."""
        if self._rulebook.downtime and not self._core.configured.manual_clock:
            self._control(Control("restarted"))
