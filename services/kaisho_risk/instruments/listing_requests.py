"""The operator's hand on the markets: listings, halts (C-14), closures, breakers and cancelled trades (C-15)."""

from dataclasses import replace
from typing import Any, Final

from kaisho.internal.log_pb2 import ConfigureRequest
from kaisho.v1 import operator_pb2, venue_pb2
from kaisho_domain import money, times, wire
from kaisho_domain.events.instructions import Control
from kaisho_domain.events.matching import StateChanged
from kaisho_domain.events.risk import Announcement
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed, Refusal, Unknown, checked_name, checked_text, shown
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.clearing.trades import BookedTrade
from kaisho_rulebook.markets import Specification
from kaisho_rulebook.sessions import closure_rule
from kaisho_runtime.history import live_page

_RIGHTS: Final = {"C": "call", "P": "put"}


class Operations:
    def __init__(self, risk: Risk) -> None:
        self._risk, self._core, self._listings, self._rulebook = risk, risk.core, risk.listings, risk.rulebook
        command = risk.calls.command
        command(operator_pb2.AddInstrumentRequest, self._add)
        command(operator_pb2.RemoveInstrumentRequest, self._remove)
        command(
            operator_pb2.HaltRequest,
            lambda halt: self._control(Control("halt", halt.symbol, text=checked_text(halt.reason, "reason"))),
        )
        command(operator_pb2.OpenAuctionRequest, lambda request: self._control(Control("auction", request.symbol)))
        command(operator_pb2.ResumeRequest, self._resume)
        command(operator_pb2.ScheduleClosureRequest, self._close)
        command(operator_pb2.WaiveBreakerRequest, self._waive)
        command(operator_pb2.CancelTradesRequest, self._cancel_trades)
        risk.core.command(ConfigureRequest, self._restarted)
        risk.core.query(operator_pb2.ListInstrumentsRequest, self._list)
        risk.core.query(venue_pb2.GetVenueRequest, self._describe)
        risk.core.on(StateChanged, self._notify_holders)

    def _notify_holders(self, changed: StateChanged) -> None:
        for account in self._risk.accounts.holders(changed.symbol) if changed.state == "halted" else ():
            self._risk.notify(account, "instrument_halted", changed.rule, changed.reason, changed.symbol)

    def _describe(self, _: venue_pb2.GetVenueRequest) -> venue_pb2.GetVenueResponse:
        rulebook, configured = self._rulebook, self._core.configured
        return venue_pb2.GetVenueResponse(
            name=rulebook.name,
            title=rulebook.title,
            currency=rulebook.currency,
            zone=rulebook.zone.key,
            manual_clock=configured.manual_clock,
            time_ns=self._core.now_ns,
            rulebook=configured.rulebook,
        )

    def _add(self, request: operator_pb2.AddInstrumentRequest) -> operator_pb2.AddInstrumentResponse:
        """Listing an instrument again on the same terms does nothing."""
        symbol = checked_name(request.symbol, "symbol")
        terms: dict[str, Any] = {
            name: money.parse_optional(getattr(request, name), name.replace("_", " "))
            for name in ("tick", "lot", "min_quantity", "max_quantity", "max_position", "impact_quantity")
        }
        terms["base"] = request.base and checked_name(request.base, "base asset")
        terms["quote"] = request.quote and checked_name(request.quote, "quote asset")
        given = Specification.model_construct(**terms)
        name = checked_text(request.name, "name")
        instrument = self._listings.specified(symbol, self._product(request), given, name, request.expiry_time_ns)
        if instrument.kind == "option":
            instrument = self._option(instrument, request)
        if missing := [name for name in ("base", "tick", "lot") if not getattr(instrument, name)]:
            raise Malformed(f"The instrument needs a {' and a '.join(missing)}.")
        if instrument.base == instrument.quote:
            raise Malformed(f"The base and the quote are both {instrument.base}.")
        if instrument.expiry_ns and (
            instrument.kind == "spot" or not self._core.now_ns < instrument.expiry_ns < times.LAST_INSTANT
        ):
            raise Malformed("Only a derivative has an expiry, and it must be in the future.")
        if symbol not in self._listings.all:
            self._listings.add(instrument)
        elif self._listings.live.get(symbol) != instrument:
            raise Malformed(
                f"The symbol {shown(symbol)} is taken by an instrument with other terms, or a delisted one."
            )
        return operator_pb2.AddInstrumentResponse(instrument=wire.instrument_message(instrument))

    def _product(self, request: operator_pb2.AddInstrumentRequest) -> str:
        products = self._rulebook.products
        if request.product in products:
            return request.product
        by_symbol = [
            name
            for name, each in products.items()
            if each.option_prefixes and request.symbol.startswith(each.option_prefixes[0])
        ]
        candidates = by_symbol or [name for name, each in products.items() if each.kind == "spot" or len(products) == 1]
        if request.product or len(candidates) != 1:
            raise Malformed(f"Name one of the rulebook's products: {', '.join(products)}.")
        return candidates[0]

    def _option(self, option: Instrument, request: operator_pb2.AddInstrumentRequest) -> Instrument:
        underlying, strike, right = request.underlying, request.strike, wire.OPTION_RIGHT.name(request.right)
        prefixes, parts = self._rulebook.products[option.product].option_prefixes, option.symbol.rsplit("_", 2)
        if prefixes and len(parts) == 3 and not underlying:
            underlying, strike, right = (
                prefixes[1] + parts[0].removeprefix(prefixes[0]),
                parts[1],
                _RIGHTS.get(parts[2], ""),
            )
        future = self._listings.live.get(underlying)
        if future is None or future.kind != "linear" or not future.expiry_ns or not right:
            raise Malformed(
                f"An option needs a right, a strike and a listed linear future; {shown(underlying)} was given."
            )
        return replace(
            option,
            base=future.base,
            quote=future.quote,
            expiry_ns=future.expiry_ns,
            underlying=underlying,
            strike=money.parse_positive(strike, "strike"),
            right="call" if right == "call" else "put",
        )

    def _remove(self, request: operator_pb2.RemoveInstrumentRequest) -> Refusal | None:
        instrument = self._listings.named(request.symbol)
        symbol, rule = instrument.symbol, self._risk.desk.form.rule_of(instrument)
        if holders := len(self._risk.accounts.holders(symbol)):
            return Refusal(rule, f"{holders} accounts still have positions in {symbol}.")
        if options := [each.symbol for each in self._listings.live.values() if each.underlying == symbol]:
            return Refusal(rule, f"{len(options)} options on {symbol} are still listed, such as {options[0]}.")
        # A trade may yet be on its way; if so, it is closed at the price that positions are valued at.
        price = self._risk.prices.valuation(instrument) or instrument.tick
        self._listings.end(symbol, rule, f"The operator has removed {symbol}.", price)
        return None

    def _list(self, request: operator_pb2.ListInstrumentsRequest) -> operator_pb2.ListInstrumentsResponse:
        live, sought = self._listings.live, request.search.casefold()
        found = (
            each
            for each in (self._listings.all if request.include_delisted else live).values()
            if any(sought in text.casefold() for text in (each.symbol, each.name, each.product, each.base))
        )
        page, token = live_page(found, lambda each: each.symbol, request)
        instruments = [wire.instrument_message(each, each.symbol not in live) for each in page]
        return operator_pb2.ListInstrumentsResponse(instruments=instruments, next_page_token=token)

    def _control(self, control: Control) -> None:
        """Send it to the instrument's shard, or to every shard. Raises Unknown."""
        dispatcher, symbol = self._risk.dispatcher, control.symbol
        for shard in [dispatcher.shard(self._listings.named(symbol).symbol)] if symbol else range(dispatcher.shards):
            dispatcher.send(shard, replace(control, shard=shard))

    def _resume(self, request: operator_pb2.ResumeRequest) -> None:
        symbol = request.symbol and self._listings.named(request.symbol).symbol
        for listener in self._risk.hooks.resuming:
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
        self._core.emit(Announcement("closure", closure_rule(self._rulebook), text, request.symbol, start_ns, end_ns))

    def _waive(self, request: operator_pb2.WaiveBreakerRequest) -> None:
        if request.breaker not in self._rulebook.breakers:
            known = ", ".join(self._rulebook.breakers) or "none"
            raise Unknown(f"There is no breaker {shown(request.breaker)}; the rulebook has {known}.")
        self._control(Control("enforce" if request.enforce else "waive", request.symbol, text=request.breaker))

    def _restarted(self, _: ConfigureRequest) -> None:
        """No time passes on a manual clock while the venue is down."""
        if self._rulebook.downtime and not self._core.configured.manual_clock:
            self._control(Control("restarted"))

    def _cancel_trades(self, request: operator_pb2.CancelTradesRequest) -> operator_pb2.CancelTradesResponse | Refusal:
        rule = self._rulebook.common.cancelled_trades
        reason = checked_text(request.reason, "reason") or "The operator has cancelled the trade."
        trades = [booked for booked in self._named_trades(request) if not booked.cancelled]
        if not trades:
            remembered = self._rulebook.limits.cancellable_trades
            return Refusal(rule, f"No such trade stands among the venue's latest {remembered}.")
        for booked in trades:
            for check in self._risk.hooks.cancellation_checks:
                if refusal := check(booked.traded, booked.time_ns):
                    return refusal
        self._risk.trades.cancel(trades[::-1], rule, reason)
        return operator_pb2.CancelTradesResponse(trade_ids=[booked.traded.trade_id for booked in trades])

    def _named_trades(self, request: operator_pb2.CancelTradesRequest) -> list[BookedTrade]:
        recent = self._risk.trades.recent
        if sum(map(bool, (request.trade_id, request.client_order_id, request.since_time_ns))) != 1:
            raise Malformed("Name a trade, an order, or an instant to cancel an instrument's trades from.")
        if request.client_order_id:
            order = self._risk.accounts.named(request.account).named_order(request.client_order_id)
            keys = [(self._listings.named(order.symbol).symbol, fill.trade_id) for fill in order.fills or ()]
        elif request.trade_id:
            keys = [(self._listings.named(request.symbol).symbol, request.trade_id)]
        else:
            symbol = self._listings.named(request.symbol).symbol
            keys = [
                key for key, booked in recent.items() if key[0] == symbol and booked.time_ns >= request.since_time_ns
            ]
        return [recent[key] for key in keys if key in recent]
