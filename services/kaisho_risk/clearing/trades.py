"""Booking matching's trades, and reversing those that are cancelled (C-15)."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Final, Literal

from kaisho_domain import money
from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.instructions import Bust, Done
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import FEES, ROUNDING, Booked, Entry, Report
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_domain.orders import Fill
from kaisho_domain.refusals import Unknown, shown
from kaisho_domain.revisions import Mend
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.accounts.order import Order
from kaisho_risk.accounts.positions import Positions
from kaisho_risk.clearing.booked_trades import BookedTrade, BookedTrades, TradeSide
from kaisho_risk.clearing.fees import Fees
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import PriceFeed
from kaisho_risk.orders.holds import Holds
from kaisho_risk.orders.registry import Orders
from kaisho_runtime.core import Core

# The most that an account can pay as the trading fee of its side of a trade. The int is the side.
FeeLimit = Callable[[Account, Instrument, Traded, int], int]


class Trades:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        feed: PriceFeed,
        ledger: Ledger,
        positions: Positions,
        fees: Fees,
        fee_limits: list[FeeLimit],
        orders: Orders,
        holds: Holds,
        dispatcher: Dispatcher,
    ) -> None:
        self._core, self._listings, self._feed, self._ledger = core, listings, feed, ledger
        self._positions, self._fees, self._fee_limits, self._orders = positions, fees, fee_limits, orders
        self._holds, self._dispatcher = holds, dispatcher
        self._accounts = accounts.by_id
        # One side of a trade, after its money has moved; again, with `fill.cancelled`, if the trade is cancelled. The
        # order is None off the book, and in a cancellation once it has been forgotten. The int is the side.
        self.on_fill: Final[list[Callable[[Account, Instrument, Order | None, int, Fill], None]]] = []
        # An account's position in this symbol is about to change off the book.
        self.on_off_book_trade: Final[list[Callable[[Account, str], None]]] = []
        self._caps_fees = core.has(Mend.FEES_CAPPED) and core.rulebook.check_funds
        self.recent = BookedTrades(core)
        core.on(Traded, self._book)
        core.fallback(Traded, lambda traded: self._without_listeners(lambda: self._book(traded), traded))
        core.fallback(TradeCancelled, lambda each: self._without_listeners(lambda: self.reverse(each), each.trade))
        dispatcher.when_done("cancel_trade", self._cancellation_done)

    def _book(self, traded: Traded) -> None:
        symbol, instrument = traded.symbol, self._listings.all[traded.symbol]
        buyer, seller = self._accounts[traded.buyer], self._accounts[traded.seller]
        buy, sell = self._orders.by_id.get(traded.buy_order_id), self._orders.by_id.get(traded.sell_order_id)
        bought, sold = (
            self._party(buyer, instrument, traded, BUY, buy),
            self._party(seller, instrument, traded, SELL, sell),
        )
        booked = BookedTrade(
            traded=traded,
            time_ns=self._core.event_ns,
            buyer=bought,
            seller=sold,
            entries=[],
            volume=self._fees.volume_of(instrument, traded),
        )
        if instrument.kind == "spot" or instrument.kind == "option":
            booked.entries += self._exchange(instrument, traded)
        sides = ((buyer, buy, BUY, bought), (seller, sell, SELL, sold))
        for account, order, side, party in sides:
            if instrument.kind != "spot" and buyer is not seller:
                party.change, entries = self._positions.trade(account, instrument, traded, side)
                booked.entries += entries
            asset = instrument.settlement_asset
            if party.fee > 0 and (order is None or order.forced or self._overdraws(account, instrument, party.fee)):
                for limit in self._fee_limits:
                    party.fee = min(party.fee, limit(account, instrument, traded, side))
            if side == SELL and self._caps_fees and instrument.kind == "spot":
                # The proceeds of dust round down to nothing, and its fee rounds up.
                party.fee = min(party.fee, max(traded.price * traded.quantity // money.ONE, account.free(asset)))
            booked.entries += self._ledger.move(
                "fee", account.id, FEES, asset, party.fee, self._fees.rule, symbol, traded.trade_id
            )
            self._fees.count(account, booked.volume)
        for account, order, side, party in sides:
            self._fill(account, instrument, order, side, _fill_of(booked, instrument, side, party))
        if instrument.kind != "spot":
            self._positions.sweep_if_flat(instrument)
        self._core.emit(Booked(symbol, traded.trade_id))
        for account, order, _, _ in sides:
            if order is not None and order.status == "filled":
                self._orders.retire(account, order)
        self._remember(booked)

    def _overdraws(self, account: Account, instrument: Instrument, fee: int) -> bool:
        """An order's fee is held once, but rounded up at each fill. The difference is not left to the fund (C-19)."""
        return (
            self._caps_fees and instrument.kind != "spot" and account.balances.get(instrument.settlement_asset, 0) < fee
        )

    def _party(
        self, account: Account, instrument: Instrument, traded: Traded, side: int, order: Order | None
    ) -> TradeSide:
        fee = self._fees.on(account, instrument, traded, side, order is not None and order.forced)
        return TradeSide(order.client_order_id if order is not None else "", fee)

    def _exchange(self, instrument: Instrument, traded: Traded) -> list[Entry]:
        """Spot's two assets, or an option's premium. The buyer's side is rounded up, and the seller's down (C-2)."""
        value, quote = traded.price * traded.quantity, instrument.quote
        paid, received = money.divide_up(value, money.ONE), value // money.ONE
        legs = [(traded.buyer, quote, -paid), (traded.seller, quote, received)]
        if paid > received:
            legs.append((ROUNDING, quote, paid - received))
        if instrument.kind == "spot":
            legs += [
                (traded.seller, instrument.base, -traded.quantity),
                (traded.buyer, instrument.base, traded.quantity),
            ]
        elif not paid:
            return []
        entry = Entry("trade", legs, "", traded.symbol, traded.trade_id)
        self._ledger.post(entry)
        return [entry]

    def _fill(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        if order is None:
            self._core.emit(_orderless("fill", account, instrument, side, fill))
        else:
            self._holds.release(account, order)
            order.filled += fill.quantity
            if order.fills is None:
                order.fills = []
            order.fills.append(fill)
            if not order.first_price:
                order.budget = max(0, order.budget - money.divide_up(fill.price * fill.quantity, money.ONE) - fill.fee)
            if order.filled == order.quantity and order.first_quantity:
                self._orders.close(account, order, "filled")
            else:
                self._holds.hold(account, order)
            self._orders.report("fill", order, fill)
        for listener in self.on_fill:
            listener(account, instrument, order, side, fill)

    def _remember(self, booked: BookedTrade) -> None:
        traded = booked.traded
        booked.before = self._feed.prices.lasts.get(traded.symbol, 0)
        self.recent.add(booked)
        if traded.on_book:
            self._feed.traded(traded.symbol, traded.price)

    def named(self, symbol: str, trade_id: int, party: Account | None = None) -> BookedTrade:
        """Raises Unknown. Another's trade gets the same answer as one that was never made."""
        booked = self.recent.get((symbol, trade_id))
        if booked is None or (party is not None and party.id not in (booked.traded.buyer, booked.traded.seller)):
            whose = "The account has" if party else "There is"
            raise Unknown(f"{whose} no trade {trade_id} of {shown(symbol)} among {self.recent.described()}.")
        return booked

    def cancel(self, trades: list[BookedTrade], rule: str, reason: str) -> None:
        """Have matching cancel trades of one live instrument, newest first. Each is reversed when it has."""
        symbol = trades[0].traded.symbol
        latest = searched = self.recent.last_ids[symbol]
        last, numbered = 0, self._core.has(Mend.CANCELLED_TRADES_KEPT)
        for booked in trades:
            traded = booked.traded
            self.recent.begin_cancelling((symbol, traded.trade_id), numbered)
            searched, last = self._last_uncancelled(symbol, searched, last)
            for account_id in (traded.buyer, traded.seller):
                for listener in self.on_off_book_trade:
                    listener(self._accounts[account_id], symbol)
            bust = Bust(
                symbol=symbol, trade=traded, time_ns=booked.time_ns, last=last, as_of=latest, rule=rule, reason=reason
            )
            if numbered:
                self._dispatcher.send_for("cancel_trade", symbol, bust)
            else:
                self._dispatcher.send(self._dispatcher.shard(symbol), bust)

    def _last_uncancelled(self, symbol: str, trade_id: int, before: int) -> tuple[int, int]:
        """Going back from a trade: where the search stopped, and the last price that stands."""
        while (booked := self.recent.get((symbol, trade_id))) is not None:
            if booked.traded.on_book and not booked.cancelled:
                return trade_id, booked.traded.price
            before, trade_id = booked.before, trade_id - 1
        return trade_id, before

    def _cancellation_done(self, sent: SentInstruction, done: Done) -> None:
        assert isinstance(sent.subject, Bust)
        self.recent.end_cancelling((sent.subject.symbol, sent.subject.trade.trade_id), refused=bool(done.rule))

    def _without_listeners(self, apply: Callable[[], None], traded: Traded) -> None:
        """A trade that made the core fail must still be booked. No mechanism is told, and both parties are held."""
        optional: list[list[Any]] = [
            self.on_fill,
            self._positions.on_changed,
            self._orders.on_finished,
            self._fee_limits,
        ]
        listeners = [each[:] for each in optional]
        for each in optional:
            each.clear()
        apply()
        for each, kept in zip(optional, listeners, strict=True):
            each.extend(kept)
        for account_id in (traded.buyer, traded.seller):
            self._core.faults.quarantine(ACCOUNT, account_id, self._core.faults.last_error, self._core.now_ns)

    def reverse(self, cancelled: TradeCancelled) -> None:
        traded = cancelled.trade
        booked, instrument = self.recent.get((traded.symbol, traded.trade_id)), self._listings.all[traded.symbol]
        if booked is None:
            # Before `Mend.CANCELLED_TRADES_KEPT`, a trade that had moved nothing could be forgotten meanwhile.
            booked = BookedTrade(traded, cancelled.time_ns, TradeSide("", 0), TradeSide("", 0), [])
        for entry in booked.entries:
            legs = [(account_id, asset, -amount) for account_id, asset, amount in entry.legs]
            self._ledger.post(Entry("reversal", legs, cancelled.rule, traded.symbol, traded.trade_id))
        for account_id, side, party in ((traded.buyer, BUY, booked.buyer), (traded.seller, SELL, booked.seller)):
            account = self._accounts[account_id]
            if party.change is not None:
                self._positions.reverse(account, instrument, traded, party.change)
            self._fees.take_back(account, booked.time_ns, booked.volume)
            self._cancel_fill(
                account,
                instrument,
                side,
                party,
                replace(_fill_of(booked, instrument, side, party), cancelled=True),
                cancelled,
            )
            party.change = None
        booked.entries = []
        if instrument.kind != "spot":
            self._positions.sweep_if_flat(instrument)
        self._core.emit(Booked(traded.symbol, traded.trade_id, reversal=True))
        self._feed.traded(traded.symbol, cancelled.last)

    def _cancel_fill(
        self, account: Account, instrument: Instrument, side: int, party: TradeSide, fill: Fill, why: TradeCancelled
    ) -> None:
        """The order stays done; only its fill is marked."""
        order = account.order(party.client_order_id)
        order_id = why.trade.buy_order_id if side == BUY else why.trade.sell_order_id
        if order is None or order.order_id != order_id:
            order = None
            report = _orderless("trade_cancelled", account, instrument, side, fill)
            self._core.emit(
                replace(
                    report, order_id=order_id, client_order_id=party.client_order_id, rule=why.rule, reason=why.reason
                )
            )
        else:
            order.fills = [fill if each.trade_id == fill.trade_id else each for each in order.fills or ()]
            self._orders.report("trade_cancelled", order, fill, why.rule, why.reason)
        for listener in self.on_fill:
            listener(account, instrument, order, side, fill)


def _fill_of(booked: BookedTrade, instrument: Instrument, side: int, party: TradeSide) -> Fill:
    traded = booked.traded
    maker = traded.aggressor == -side
    return Fill(
        trade_id=traded.trade_id,
        price=traded.price,
        quantity=traded.quantity,
        kind=traded.kind,
        time_ns=booked.time_ns,
        maker=maker,
        fee=party.fee,
        fee_asset=instrument.settlement_asset,
    )


def _orderless(
    kind: Literal["fill", "trade_cancelled"], account: Account, instrument: Instrument, side: int, fill: Fill
) -> Report:
    return Report(
        kind=kind,
        account=account.id,
        order_id=0,
        client_order_id="",
        symbol=instrument.symbol,
        side=side,
        status="filled",
        price=fill.price,
        quantity=fill.quantity,
        filled=fill.quantity,
        fill=fill,
    )
