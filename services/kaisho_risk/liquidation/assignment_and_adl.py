"""Assignment and auto-deleveraging pass a failing position to others, at its zero-equity price.

These go in rounds. A round starts only when the one before has been booked, and keeps count of what it has promised,
so that many accounts can fail at once without the same capacity being used twice.
"""

from collections.abc import Callable, Container
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho.v1.margin_pb2 import SetAssignmentRequest
from kaisho_domain import money
from kaisho_domain.events.faults import ACCOUNT
from kaisho_domain.events.instructions import Cross, Done
from kaisho_domain.instruments import Instrument, money_up
from kaisho_domain.orders import TradeKind
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.equity import Valuer
from kaisho_risk.margin.models import Model
from kaisho_runtime.core import Core

# Whether an account may be assigned, on this side, this size of a failing position.
AssignmentCheck = Callable[[Account, Instrument, int, int], Refusal | None]


@stored("risk.Handover")
@dataclass(slots=True)
class PendingCross(Stored):
    """A Cross on its way. `side` is the taker's, and `reserve` what the taker has set aside for it."""

    symbol: str
    taker: str
    side: int
    quantity: int
    reserve: int
    assigned: bool


@stored("risk.Takers")
@dataclass(slots=True)
class AssignmentRecords(Stored):
    # By symbol, then account, in the order they signed up: how much more each will take.
    signed_up: dict[str, dict[str, int]] = field(default_factory=dict)
    in_flight: int = 0


class AssignmentAndAdl:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        prices: Prices,
        dispatcher: Dispatcher,
        model: Model,
        valuer: Valuer,
        fund_account: str,
        failing: Container[str],
        checks: list[AssignmentCheck],
    ) -> None:
        """`failing` holds the ids of the accounts that are in the waterfall."""
        self._core, self._accounts, self._listings, self._prices = core, accounts, listings, prices
        self._dispatcher, self._model, self._valuer, self._fund_account = dispatcher, model, valuer, fund_account
        self._failing, self._checks = failing, checks
        self.state = core.keep(AssignmentRecords)
        # Within a round: what has been promised of each (account, symbol), and each side's holders, least sound last.
        self._promised: dict[tuple[str, str], int] = {}
        self._ranked: dict[tuple[str, int], list[Account]] = {}
        # A taker's position in this symbol is about to change off the book.
        self.on_off_book_trade: Final[list[Callable[[Account, str], None]]] = []
        dispatcher.when_done("handover", self._crossed)
        core.command(SetAssignmentRequest, self._sign_up)

    def _sign_up(self, request: SetAssignmentRequest) -> None:
        account, instrument = self._accounts.named(request.account), self._listings.named(request.symbol)
        quantity = money.parse(request.quantity, "quantity")
        if quantity < 0:
            raise Malformed(f"The quantity must not be negative, as {request.quantity} is.")
        if instrument.kind == "spot" or instrument.settlement_asset != account.terms.margin_currency:
            raise Malformed(f"An account margined in {account.terms.margin_currency} cannot hold {instrument.symbol}.")
        if account.terms.isolated_symbol not in ("", instrument.symbol):
            raise Malformed(f"The account is for an isolated position in {account.terms.isolated_symbol}.")
        signed_up = self.state.signed_up.setdefault(instrument.symbol, {})
        signed_up[account.id] = quantity
        if not quantity:
            del signed_up[account.id]

    def new_round(self) -> None:
        self._promised.clear()
        self._ranked.clear()

    def _left(self, account: Account, symbol: str) -> int:
        return abs(account.position(symbol)) - self._promised.get((account.id, symbol), 0)

    def assign(self, account: Account, instrument: Instrument, price: int) -> None:
        symbol, side = instrument.symbol, 1 if account.position(instrument.symbol) > 0 else -1
        signed_up, faults = self.state.signed_up.get(symbol, {}), self._core.faults
        for taker_id, most in list(signed_up.items()):
            taker, left = self._accounts.by_id[taker_id], self._left(account, symbol)
            if left <= 0:
                return
            if taker.member == account.member or taker_id in self._failing:
                continue
            if faults.holds(ACCOUNT, taker_id):
                continue
            with faults.about(ACCOUNT, taker_id):
                size = self._capacity(taker, instrument, side, price, money.step_down(min(left, most), instrument.lot))
            if size:
                signed_up[taker_id] -= size
                self._send(
                    "assignment",
                    account,
                    taker,
                    instrument,
                    price,
                    size,
                    self._cost(taker, instrument, side, price, size),
                )

    def _cost(self, taker: Account, instrument: Instrument, side: int, price: int, size: int) -> int:
        """What taking this needs beyond the margin that its working quantity will show: its own value, and its loss."""
        mark = self._prices.valuation(instrument) or price
        loss = max(0, money_up(instrument.value(side * size, price) - instrument.value(side * size, mark)))
        return loss + self._model.order_margin(taker, instrument, price, size, side)

    def _capacity(self, taker: Account, instrument: Instrument, side: int, price: int, most: int) -> int:
        """The most, in whole lots, that the taker's margin and the venue's other checks would let it order."""
        summary = self._valuer.summary(taker)
        free = summary.equity - summary.initial - taker.reserved

        def too_much(lots: int) -> bool:
            size = lots * instrument.lot
            margin = self._model.added(taker, instrument, price, size, side, self._prices)
            needed = (
                margin
                - self._model.order_margin(taker, instrument, price, size, side)
                + self._cost(taker, instrument, side, price, size)
            )
            return needed > free or any(check(taker, instrument, side, size) for check in self._checks)

        # `bisect` counts in 64 bits, and a position can have more lots than that.
        low, high = 0, most // instrument.lot
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if too_much(middle + 1) else (middle + 1, high)
        return low * instrument.lot

    def unwind(self, account: Account, instrument: Instrument, price: int) -> None:
        """The member's other accounts are never touched; should they be all that is opposite, the fund steps in."""
        symbol, side = instrument.symbol, 1 if account.position(instrument.symbol) > 0 else -1
        if (symbol, side) not in self._ranked:
            opposite = [each for each in self._accounts.holders(symbol) if each.position(symbol) * side < 0]
            self._ranked[symbol, side] = sorted(opposite, key=self._adl_rank)[::-1]
        ranked = self._ranked[symbol, side]
        while ranked and self._left(ranked[-1], symbol) <= 0:
            ranked.pop()
        for taker in reversed(ranked):
            size = min(self._left(account, symbol), self._left(taker, symbol))
            if self._left(account, symbol) <= 0:
                return
            if size > 0 and taker.member != account.member:
                self._promised[taker.id, symbol] = self._promised.get((taker.id, symbol), 0) + size
                self._send("unwind", account, taker, instrument, price, size, 0)
        # What is on its way may make new opposite holders, so the fund waits for a round in which nothing is.
        if (left := self._left(account, symbol)) > 0 and not self.state.in_flight:
            self._send("transfer", account, self._accounts.by_id[self._fund_account], instrument, price, left, 0)

    def _adl_rank(self, account: Account) -> Fraction:
        """An account in quarantine cannot be valued, so it ranks with those that have nothing."""
        if self._core.faults.holds(ACCOUNT, account.id):
            return Fraction(0)
        with self._core.faults.about(ACCOUNT, account.id):
            return self._equity_to_notional(account)

    def _equity_to_notional(self, account: Account) -> Fraction:
        notional = 0
        for symbol, held in account.positions().items():
            instrument = self._listings.all[symbol]
            price = self._prices.valuation(instrument)
            notional += instrument.notional(held.quantity, price) if price else 0
        return Fraction(self._valuer.summary(account).equity, money_up(notional) or 1)

    def _send(
        self,
        kind: TradeKind,
        account: Account,
        taker: Account,
        instrument: Instrument,
        price: int,
        size: int,
        reserve: int,
    ) -> None:
        symbol, long = instrument.symbol, account.position(instrument.symbol) > 0
        self._promised[account.id, symbol] = self._promised.get((account.id, symbol), 0) + size
        buyer, seller = (taker, account) if long else (account, taker)
        cross = Cross(
            symbol=symbol,
            kind=kind,
            price=price,
            quantity=size,
            buyer=buyer.id,
            seller=seller.id,
            buyer_closes=kind == "unwind" or not long,
            seller_closes=kind == "unwind" or long,
        )
        pending = PendingCross(
            symbol=symbol,
            taker=taker.id,
            side=1 if long else -1,
            quantity=size,
            reserve=reserve,
            assigned=kind == "assignment",
        )
        for listener in self.on_off_book_trade:
            listener(taker, symbol)
        self._dispatcher.send_for("handover", symbol, cross, account).subject = pending
        self.state.in_flight += 1
        self._count(pending, 1)

    def _count(self, pending: PendingCross, sign: int) -> None:
        """Until it is booked, an assignment weighs on the taker's margin as an order would."""
        if pending.assigned:
            taker = self._accounts.by_id[pending.taker]
            taker.reserved += sign * pending.reserve
            taker.exposure(pending.symbol).count(pending.side, sign * pending.quantity, 0)
            taker.drop_if_empty(pending.symbol)

    def failing_party(self, symbol: str) -> str:
        """The account in liquidation, if the trade being booked in this symbol is one of these; else empty."""
        sent = self._dispatcher.queues[self._dispatcher.shard(symbol)]
        return sent[0].account if sent and sent[0].purpose == "handover" else ""

    def _crossed(self, sent: SentInstruction, _: Done) -> None:
        assert isinstance(sent.subject, PendingCross)
        self.state.in_flight -= 1
        self._count(sent.subject, -1)
