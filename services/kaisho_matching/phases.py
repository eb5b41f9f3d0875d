"""Which state each market is in: hours, halts (C-14), closures, auctions and reopening."""

from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import times
from kaisho_domain.events.faults import INSTRUMENT
from kaisho_domain.events.instructions import Control, Margined
from kaisho_domain.events.matching import MarketState, SessionClosed, StateChanged
from kaisho_domain.orders import Status
from kaisho_domain.refusals import Refusal
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_matching.breakers import Band, Breakers
from kaisho_matching.contingent_orders import ContingentOrders
from kaisho_matching.market import Market
from kaisho_matching.order_books import OrderBooks
from kaisho_matching.uncrossing import AuctionClose
from kaisho_rulebook.sessions import closure_rule, session_at
from kaisho_runtime.core import Core

_HALTED: Final = "The operator has halted trading."


@stored("matching.Causes", wording="ended halted breaker")
@dataclass(slots=True)
class PhaseCauses(Stored):
    """Everything but the hours that keeps one market from trading. Each text is a reason, and empty for no."""

    ended_rule: str = ""
    ended: str = ""
    halted: str = ""
    called: bool = False
    breaker_rule: str = ""
    breaker: str = ""
    post_only_until_ns: int = 0
    # Orders have gathered without trading, so the book must be uncrossed before it trades again.
    gathered: bool = False
    # It was down, so it reopens post-only.
    down: bool = False
    # The session ended while its book was in quarantine, so its day orders have yet to expire.
    missed_close: bool = False


@stored("matching.Schedule", wording="venue_halted")
@dataclass(slots=True)
class PhaseState(Stored):
    causes: dict[str, PhaseCauses] = field(default_factory=dict)
    closures: list[Control] = field(default_factory=list)
    venue_halted: str = ""
    in_hours: bool = False


class Phases:
    def __init__(self, core: Core, books: OrderBooks, contingent: ContingentOrders, breakers: Breakers) -> None:
        self._core, self._books, self._contingent, self._breakers = core, books, contingent, breakers
        self._rulebook, self._faults = core.rulebook, core.faults
        self._uncrossing = AuctionClose(core, books, breakers)
        self._schedule = core.keep(PhaseState)
        self._causes = self._schedule.causes
        self._session = session_at(self._rulebook, core.now_ns)
        self._session_day = times.local(core.now_ns, self._rulebook.zone).date()
        self._auction_end = core.timer("auction_end", self._auction_due)
        self._review = core.timer("phase", self._review_due)

    def start(self, market: Market) -> None:
        """A market is listed, or its terms change."""
        symbol = market.instrument.symbol
        if symbol not in self._causes:
            self._causes[symbol] = PhaseCauses(halted=self._schedule.venue_halted)
        self.refresh(market)

    def drop(self, symbol: str) -> None:
        del self._causes[symbol]
        self._auction_end.clear(symbol)
        self._review.clear(symbol)

    def refusal(self, market: Market) -> Refusal | None:
        """Why the market takes no orders, if it takes none."""
        if market.state != "closed" and market.state != "halted":
            if not market.uncrossing:
                return None
            return Refusal(self._rulebook.common.auction, "The auction is being uncrossed; try again in a moment.")
        hours = self._hours()
        causes = self._causes[market.instrument.symbol]
        return hours if hours and not causes.ended and not causes.halted else Refusal(market.rule, market.reason)

    def _hours(self) -> Refusal | None:
        now_ns = self._core.now_ns
        today = times.local(now_ns, self._rulebook.zone).date()
        if today != self._session_day or 0 < self._session.until_ns <= now_ns:
            self._session, self._session_day = session_at(self._rulebook, now_ns), today
        return self._session.closed

    def control(self, control: Control) -> None:
        if control.action == "close":
            self._schedule.closures.append(control)
            self.refresh_all()
            return
        if not control.symbol and control.action in ("halt", "auction", "resume"):
            self._schedule.venue_halted = (control.text or _HALTED) if control.action == "halt" else ""
        markets = self._books.markets
        for symbol in [control.symbol] if control.symbol else list(markets):
            if symbol in markets:
                with self._faults.about(INSTRUMENT, symbol):
                    self._control(markets[symbol], control)

    def _control(self, market: Market, control: Control) -> None:
        symbol = market.instrument.symbol
        causes, halts = self._causes[symbol], self._rulebook.halts
        if control.action == "halt":
            causes.halted = control.text or _HALTED
            if halts and halts.cancel_orders and not self._faults.holds(INSTRUMENT, symbol):
                self.clear(market, "cancelled", halts.rule, "A halt cancels the instrument's orders.")
        elif control.action == "restarted":
            causes.down = True
        elif control.action in ("waive", "enforce"):
            self._breakers.waive(market, control.text, control.action == "waive")
            self._books.changed(market)
        else:
            causes.halted, causes.called = "", control.action == "auction"
        self.refresh(market, retold=control.action == "halt" and bool(control.text))

    def quarantine(self, market: Market) -> None:
        """Show the market as halted. Nothing else looks at its book until the quarantine is lifted."""
        reason = "The order book is in quarantine after a fault of the venue's own."
        self._causes[market.instrument.symbol].down = True
        market.state, market.rule, market.reason, market.until_ns = "halted", self._rulebook.common.halts, reason, 0
        market.uncrossing = False
        self._core.emit(StateChanged(market.instrument.symbol, market.state, market.rule, reason))

    def reopen(self, market: Market, cancel_orders: bool) -> None:
        """After a quarantine, do what fell due in it."""
        symbol = market.instrument.symbol
        causes, hours, halts = self._causes[symbol], self._rulebook.hours, self._rulebook.halts
        if causes.missed_close and hours:
            self.clear(market, "expired", hours.rule, "Every order expires at the close.")
        if cancel_orders or (halts and halts.cancel_orders):
            reason = "The order book was emptied as its quarantine was lifted."
            self.clear(market, "cancelled", halts.rule if halts else self._rulebook.common.halts, reason)
        causes.missed_close = False
        if not self._auction_end.due(symbol):
            causes.breaker = ""
        self.refresh(market, retold=True)

    def trip(self, market: Market, band: Band, price: int) -> None:
        """A trade at this price would have been outside the band."""
        self._extend(market, band, price)
        self.refresh(market)

    def _extend(self, market: Market, band: Band, price: int) -> None:
        causes = self._causes[market.instrument.symbol]
        causes.breaker_rule, causes.breaker = band.breaker.rule, band.describe(price)
        self._auction_end.set(self._core.now_ns + band.breaker.auction_for, market.instrument.symbol)

    def _auction_due(self, symbol: str) -> None:
        self._causes[symbol].breaker = ""
        self._end_auction(symbol)

    def margined(self, margined: Margined) -> None:
        market = self._books.markets.get(margined.symbol)
        if market is not None:
            self._uncrossing.approve(margined)
            if market.uncrossing:
                self._end_auction(margined.symbol)

    def _end_auction(self, symbol: str) -> None:
        market, causes, hours = self._books.markets[symbol], self._causes[symbol], self._rulebook.hours
        with self._faults.about(INSTRUMENT, symbol):
            market.uncrossing = False
            if hours and hours.breaker_finishes_first and market.state == "auction" and not causes.called:
                self._uncross(market, causes)
            if not market.uncrossing:
                self.refresh(market)

    def finish(self, market: Market, rule: str, reason: str) -> None:
        """The market will never trade again."""
        if not self._causes[market.instrument.symbol].ended:
            self._end(market, rule, reason)
            self.refresh(market)

    def _end(self, market: Market, rule: str, reason: str) -> None:
        causes = self._causes[market.instrument.symbol]
        causes.ended_rule, causes.ended = rule, reason
        self.clear(market, "expired", rule, reason)

    def clear(self, market: Market, status: Status, rule: str, reason: str) -> None:
        symbol = market.instrument.symbol
        armed = [order_id for order_id, each in self._contingent.armed.items() if each.terms.symbol == symbol]
        for order_id in armed[::-1] + [order.order_id for order in market.orders()]:
            self._contingent.end(order_id, status, rule, reason)

    def refresh_all(self) -> None:
        now_ns, schedule, hours = self._core.now_ns, self._schedule, self._rulebook.hours
        schedule.closures = [closure for closure in schedule.closures if closure.end_ns > now_ns]
        was_open, schedule.in_hours = schedule.in_hours, self._hours() is None
        closing = hours is not None and was_open and not schedule.in_hours
        for symbol, market in self._books.markets.items():
            with self._faults.about(INSTRUMENT, symbol):
                if closing and hours and hours.day_orders and self._faults.holds(INSTRUMENT, symbol):
                    self._causes[symbol].missed_close = True
                elif closing and hours and hours.day_orders:
                    self.clear(market, "expired", hours.rule, "Every order expires at the close.")
                self.refresh(market)
        if closing:
            self._core.emit(SessionClosed(self._core.shard))
        changes = [self._session.until_ns, *(at for each in schedule.closures for at in (each.start_ns, each.end_ns))]
        if due_ns := min((at for at in changes if at > now_ns), default=0):
            self._review.set(due_ns)

    def _review_due(self, symbol: str) -> None:
        if symbol:
            with self._faults.about(INSTRUMENT, symbol):
                self.refresh(self._books.markets[symbol])
        else:
            self.refresh_all()

    def refresh(self, market: Market, retold: bool = False) -> None:
        """Put a market in the state that its causes call for. Emits StateChanged, after an auction's trades.

        With `retold` there is a new reason to give, even if the state is the same.
        """
        instrument, now_ns = market.instrument, self._core.now_ns
        causes = self._causes[instrument.symbol]
        if self._faults.holds(INSTRUMENT, instrument.symbol):
            return
        if 0 < instrument.expiry_ns <= now_ns and not causes.ended:
            rule = self._rulebook.products[instrument.product].expiry_rule or self._rulebook.common.time
            self._end(market, rule, f"{instrument.symbol} expired at {times.instant_text(instrument.expiry_ns)}.")
        state = self._stopped(market, causes)
        market.uncrossing = False
        if state is None and causes.gathered:
            self._uncross(market, causes)
            if market.uncrossing:
                return
            state = self._stopped(market, causes)
        state = state or self._trading(causes)
        causes.gathered |= state[0] == "auction"
        if not self._core.has(Mend.STATE_WITHOUT_WORDING):
            retold = state[2] != market.reason and self._was_retold(state[2], causes)
        if retold or (state[0], state[1], state[3]) != (market.state, market.rule, market.until_ns):
            uncrossed = market.state == "auction" and state[0] == "continuous"
            market.state, market.rule, market.reason, market.until_ns = state
            self._core.emit(StateChanged(instrument.symbol, *state))
            if uncrossed:
                # A forced order that the auction left would only trip the breaker again, so it is not woken (C-17).
                self._books.touched[instrument.symbol] = market
            else:
                self._books.changed(market)
        if due_ns := min((at for at in (instrument.expiry_ns, causes.post_only_until_ns) if at > now_ns), default=0):
            self._review.set(due_ns, instrument.symbol)

    def _was_retold(self, reason: str, causes: PhaseCauses) -> bool:
        """Before `Mend.STATE_WITHOUT_WORDING`, any new reason was announced. These are those that could arise."""
        hours, calendars = self._rulebook.hours, self._rulebook.calendars
        if hours and hours.calendar and calendars[hours.calendar].rule == hours.rule:
            return True
        return reason in [causes.halted, causes.breaker] + [closure.text for closure in self._schedule.closures]

    def _stopped(self, market: Market, causes: PhaseCauses) -> tuple[MarketState, str, str, int] | None:
        rulebook, symbol, now_ns = self._rulebook, market.instrument.symbol, self._core.now_ns
        if causes.ended:
            return "closed", causes.ended_rule, causes.ended, 0
        if causes.halted:
            causes.down = True
            return "halted", rulebook.halts.rule if rulebook.halts else rulebook.common.halts, causes.halted, 0
        for closure in self._schedule.closures:
            if closure.symbol in ("", symbol) and closure.start_ns <= now_ns < closure.end_ns:
                causes.down = True
                return "closed", closure_rule(rulebook), closure.text, closure.end_ns
        closed = self._hours()
        if closed and not (causes.breaker and rulebook.hours and rulebook.hours.breaker_finishes_first):
            return "closed", closed.rule, closed.reason, self._session.until_ns
        if causes.called:
            return "auction", rulebook.common.auction, "The operator has opened a call auction.", 0
        if causes.breaker:
            return "auction", causes.breaker_rule, causes.breaker, self._auction_end.due(symbol)
        return None

    def _trading(self, causes: PhaseCauses) -> tuple[MarketState, str, str, int]:
        downtime = self._rulebook.downtime
        if causes.down and downtime:
            causes.post_only_until_ns = self._core.now_ns + downtime.post_only_for
        causes.down = False
        if downtime and causes.post_only_until_ns > self._core.now_ns:
            reason = f"Orders that would trade are refused until {times.instant_text(causes.post_only_until_ns)}."
            return "post_only", downtime.rule, reason, causes.post_only_until_ns
        return "continuous", "", "", 0

    def _uncross(self, market: Market, causes: PhaseCauses) -> None:
        """Trade at the auction's price, unless a breaker forbids that price; then the auction runs again."""
        if forbidden := self._uncrossing.uncross(market):
            self._extend(market, *forbidden)
        elif not market.uncrossing:
            causes.gathered = False
