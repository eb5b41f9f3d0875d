"""One shard of matching: it takes risk's instructions in order, and answers each with a Done."""

from dataclasses import dataclass, field
from typing import get_args

from kaisho_domain.events.faults import INSTRUMENT, Lifted
from kaisho_domain.events.instructions import (
    Accepted,
    Amend,
    Arm,
    Bust,
    Cancel,
    CloseOnly,
    Control,
    Cross,
    Done,
    Ended,
    Enter,
    Expire,
    Instruction,
    Margined,
    Reference,
)
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import AccountOpened, Configured, Delisted, Listed, Retired
from kaisho_domain.instruments import BUY, SELL, shard_of
from kaisho_domain.refusals import Refusal, shown
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_matching.breakers import Breakers
from kaisho_matching.cancelled_trades import TriggerCorrections
from kaisho_matching.contingent_orders import ContingentOrders
from kaisho_matching.delisted_trades import DelistedTrades
from kaisho_matching.market import Market
from kaisho_matching.matcher import Matcher
from kaisho_matching.order_books import OrderBooks
from kaisho_matching.order_expiry import OrderExpiry, expired_at
from kaisho_matching.phases import Phases
from kaisho_matching.quotes import Quotes
from kaisho_matching.reference_prices import ReferencePrices
from kaisho_runtime.core import Core
from kaisho_runtime.faults import fault_refusal


@stored("matching.StuckBooks")
@dataclass(slots=True)
class StuckBooks(Stored):
    """Books in quarantine where a cancel failed. Other books in quarantine still take cancels."""

    symbols: dict[str, bool] = field(default_factory=dict)


class Engine:
    def __init__(self, core: Core) -> None:
        self.core = core
        self.books = books = OrderBooks(core)
        self.markets = books.markets
        self.references = ReferencePrices(core)
        self.contingent = ContingentOrders(core, books)
        self.expiry = OrderExpiry(core, books, self.contingent)
        self.breakers = Breakers(core, books, self.references)
        self.phases = Phases(core, books, self.contingent, self.breakers)
        self.matcher = Matcher(core, books, self.contingent, self.breakers, self.phases)
        self._quotes = Quotes(core, self.breakers)
        self._corrections = (
            TriggerCorrections(core, self.contingent) if core.has(Mend.TRIGGERS_IGNORE_CANCELLED_TRADES) else None
        )
        self._delisted_trades = DelistedTrades(core, self.markets)
        self._faults = core.faults
        self._stuck = core.keep(StuckBooks).symbols
        books.on_trade.append(self._traded)
        core.on(Configured, lambda _: self.phases.refresh_all())
        core.on(Listed, self._listed)
        core.on(Delisted, self._delisted)
        for each in (self.references, self.breakers, self._quotes, self._delisted_trades):
            core.on(Retired, each.retired)
        core.on(AccountOpened, self._account_opened)
        core.on(Reference, self._reference)
        core.on(CloseOnly, books.set_close_only)
        core.on(Margined, self.phases.margined)
        core.on(Enter, self._enter)
        core.on(Arm, self._arm)
        core.on(Amend, self._amend)
        core.on(Cancel, self._cancel)
        core.on(Cross, self._cross)
        core.on(Bust, self._bust)
        core.on(Expire, self._expire)
        core.on(Control, self._control)
        for kind in get_args(Instruction):
            core.fallback(kind, self._failed)
        core.faults.on_quarantine[INSTRUMENT] = self._quarantined
        core.faults.on_lift[INSTRUMENT] = self._lifted
        core.at_step_end("publish_quotes", self._publish)

    def _market_for(self, instruction: Instruction) -> Market | None:
        """None if the instruction is another shard's, or has been refused for want of a book that works."""
        symbol = instruction.symbol
        market = self.markets.get(symbol)
        if market is None:
            if instruction.number and shard_of(symbol, self.core.configured.shards) == self.core.shard:
                self._refuse(instruction, self.core.rulebook.common.form, f"There is no instrument {shown(symbol)}.")
            return None
        if self._faults.holds(INSTRUMENT, symbol) and (symbol in self._stuck or not isinstance(instruction, Cancel)):
            self._refuse(instruction, market.rule, market.reason)
            return None
        return market

    def _refuse(self, instruction: Instruction, rule: str, reason: str) -> None:
        if isinstance(instruction, Enter) and instruction.order_id in self.contingent.armed:
            self.books.ended(instruction.order_id, "rejected", rule, reason)
        elif isinstance(instruction, Enter | Arm):
            self.core.emit(Ended(instruction.order_id, "rejected", rule, reason))
        self.core.emit(Done(self.core.shard, rule, reason, instruction.number))

    def _failed(self, instruction: Instruction) -> None:
        """An instruction made the core fail, so it is refused and its book goes into quarantine."""
        symbol, rule = instruction.symbol, self.core.rulebook.common.halts
        if symbol in self.markets:
            self._faults.quarantine(INSTRUMENT, symbol, self._faults.last_error, self.core.now_ns)
            if isinstance(instruction, Cancel):
                self._stuck[symbol] = True
        self._refuse(instruction, rule, fault_refusal(rule, f"instruction {instruction.number}").reason)

    def _quarantined(self, symbol: str) -> None:
        if symbol in self.markets:
            self.phases.quarantine(self.markets[symbol])

    def _lifted(self, lifted: Lifted) -> None:
        self._stuck.pop(lifted.subject, None)
        if lifted.subject in self.markets:
            self.expiry.catch_up(lifted.subject)
            self.phases.reopen(self.markets[lifted.subject], lifted.cancel_orders)

    def _listed(self, listed: Listed) -> None:
        instrument = listed.instrument
        if shard_of(instrument.symbol, self.core.configured.shards) == self.core.shard:
            market = self.markets.setdefault(instrument.symbol, Market(instrument))
            market.instrument = instrument
            self.phases.start(market)

    def _delisted(self, delisted: Delisted) -> None:
        self._delisted_trades.delisting(delisted.symbol)
        if self.markets.pop(delisted.symbol, None) is not None:
            self.phases.drop(delisted.symbol)
            self.books.touched.pop(delisted.symbol, None)
            self.contingent.queues.pop(delisted.symbol, None)
            self.contingent.due.pop(delisted.symbol, None)
            if self._corrections is not None:
                self._corrections.drop(delisted.symbol)

    def _account_opened(self, opened: AccountOpened) -> None:
        self.books.members[opened.account] = opened.member

    def _reference(self, reference: Reference) -> None:
        self.references.learn(reference)
        moved = (
            [reference.name]
            if reference.kind == "mark"
            else self.markets
            if self.breakers.any
            else {*self.contingent.watched(), *(self._corrections.pauses if self._corrections is not None else ())}
        )
        for symbol in sorted(moved):
            if symbol in self.markets:
                self.books.touched[symbol] = self.markets[symbol]
                with self._faults.about(INSTRUMENT, symbol):
                    self._fire_triggers(self.markets[symbol])

    def _traded(self, market: Market, traded: Traded) -> None:
        if self._corrections is not None and (self.contingent.armed or self._corrections.has_records()):
            self._corrections.traded(traded)
        if traded.symbol in self.contingent.queues:
            self.contingent.observe(traded.symbol, "last", traded.price)

    def _enter(self, entry: Enter) -> None:
        market = self._market_for(entry)
        if market is None:
            return
        refusal = None
        if 0 < entry.expiry_ns <= self.core.now_ns:
            self.books.ended(entry.order_id, "expired", entry.expiry_rule, expired_at(entry.expiry_ns))
        elif not entry.armed or self.contingent.armed.pop(entry.order_id, None) is not None:
            refusal = self.matcher.enter(market, entry)
            if entry.expiry_ns and entry.order_id in self.books.resting:
                self.expiry.add(entry.order_id, entry.expiry_ns, entry.expiry_rule)
        self._answer(market, entry.number, refusal)

    def _arm(self, arm: Arm) -> None:
        market = self._market_for(arm)
        if market is None:
            return
        refusal = self.phases.refusal(market)
        if refusal is not None:
            self.books.ended(arm.order_id, "rejected", refusal.rule, refusal.reason)
        else:
            self.contingent.arm(arm)
            if arm.direction or arm.parent_id:
                self.core.emit(Accepted(arm.order_id, 0, 0))
            if arm.expiry_ns:
                self.expiry.add(arm.order_id, arm.expiry_ns, arm.expiry_rule)
        self._answer(market, arm.number, refusal)

    def _amend(self, change: Amend) -> None:
        market = self._market_for(change)
        if market is None:
            return
        order = self.books.resting.get(change.order_id)
        if order is not None:
            self._answer(market, change.number, self.matcher.amend(market, order, change))
            return
        armed = self.contingent.armed.get(change.order_id)
        if armed is None:
            rule = self.core.rulebook.common.amendment
            self._answer(market, change.number, Refusal(rule, "The order had finished before it could be amended."))
            return
        refusal = self.phases.refusal(market)
        if refusal is None:
            if change.trail or change.trail_percent:
                self.contingent.change_trail(armed, change.trail, change.trail_percent)
            else:
                self.contingent.retrigger(armed, change.trigger or armed.trigger)
            self.core.emit(Accepted(change.order_id, change.price, change.quantity))
        self._answer(market, change.number, refusal)

    def _cancel(self, cancel: Cancel) -> None:
        market = self._market_for(cancel)
        if market is not None:
            self.contingent.end(
                cancel.order_id, "rejected" if cancel.rejected else "cancelled", cancel.rule, cancel.reason
            )
            self._answer(market, cancel.number, None)

    def _cross(self, cross: Cross) -> None:
        if self._delisted_trades.takes(cross):
            self._delisted_trades.cross(cross)
            return
        market = self._market_for(cross)
        if market is None:
            return
        quantity, settled = cross.quantity, not market.positions
        if cross.buyer_closes:
            quantity = min(quantity, market.reducible(cross.buyer, BUY))
        if cross.seller_closes:
            quantity = min(quantity, market.reducible(cross.seller, SELL))
        if quantity:
            self.books.cross(market, cross.kind, cross.price, quantity, cross.buyer, cross.seller)
        if settled:
            self._close_again(market, cross.final_price, quantity, cross.seller, cross.buyer)
        self._answer(market, cross.number, None)

    def _bust(self, bust: Bust) -> None:
        if self._delisted_trades.takes(bust):
            self._delisted_trades.cancel(bust)
            return
        market = self._market_for(bust)
        if market is None:
            return
        settled = not market.positions
        trade, last, mark = bust.trade, market.last, self.references.mark(market)
        if trade.on_book and bust.as_of == market.trades:
            market.last = bust.last
        if trade.on_book and self._corrections is not None:
            self._corrections.cancelled(trade, "last", last, market.last)
            if last != market.last and self.references.mark_follows_trades(market):
                self._corrections.cancelled(trade, "mark", mark, self.references.market_price(market))
        self.breakers.forget(market, trade.trade_id)
        self.core.emit(TradeCancelled(trade, bust.time_ns, market.last, bust.rule, bust.reason))
        if market.instrument.kind != "spot":
            self.books.reposition(market, trade.seller, trade.buyer, trade.quantity)
        if settled:
            self._close_again(market, bust.final_price, trade.quantity, trade.buyer, trade.seller)
        self.books.changed(market)
        self._answer(market, bust.number, None)

    def _close_again(self, market: Market, final_price: int | None, quantity: int, buyer: str, seller: str) -> None:
        """A correction can come between a market's final settlement and its delisting."""
        if final_price is not None and market.positions:
            self.books.cross(market, "correction", final_price, quantity, buyer, seller)

    def _expire(self, expire: Expire) -> None:
        market = self._market_for(expire)
        if market is None:
            return
        self.phases.finish(market, expire.rule, expire.reason)
        shorts = [account for account, position in market.positions.items() if position < 0]
        for seller in [account for account, position in market.positions.items() if position > 0]:
            while seller in market.positions:
                quantity = min(market.positions[seller], -market.positions[shorts[-1]])
                self.books.cross(market, "expiry", expire.price, quantity, shorts[-1], seller)
                if shorts[-1] not in market.positions:
                    shorts.pop()
        self._answer(market, expire.number, None)

    def _control(self, control: Control) -> None:
        if control.shard == self.core.shard:
            self.phases.control(control)
            self.core.emit(Done(self.core.shard, number=control.number))

    def _answer(self, market: Market, number: int, refusal: Refusal | None) -> None:
        if self.contingent.queues or self.contingent.due:
            self._fire_triggers(market)
        if refusal is None:
            self.core.emit(Done(self.core.shard, "", "", number))
        else:
            self.core.emit(Done(self.core.shard, refusal.rule, refusal.reason, number))

    def _fire_triggers(self, market: Market) -> None:
        """Fire what is due. While a market would refuse the orders, their triggers do not look at it."""
        symbol = market.instrument.symbol
        if market.state == "continuous" or market.state == "auction":
            if self._corrections is not None and symbol in self._corrections.pauses:
                self._corrections.mark_seen(market, self.references.mark(market))
            for reference in dict.fromkeys(reference for reference, _ in self.contingent.queues.get(symbol, ())):
                self.contingent.observe(symbol, reference, self.references.named(market, reference))
            if symbol in self.contingent.due:
                self.contingent.fire(symbol)

    def _publish(self) -> None:
        for symbol in sorted(self.books.touched):
            if not self._faults.holds(INSTRUMENT, symbol):
                try:
                    self._fire_triggers(self.markets[symbol])
                    self._quotes.publish(self.markets[symbol])
                except Exception as error:
                    raise self._faults.blame(error, INSTRUMENT, symbol) from error
        self.books.touched.clear()
