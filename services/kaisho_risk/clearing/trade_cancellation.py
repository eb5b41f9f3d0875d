"""The operator's request to cancel trades (C-15)."""

from collections.abc import Callable
from itertools import islice

from kaisho.v1 import operator_pb2
from kaisho_domain.events.matching import Traded
from kaisho_domain.refusals import Malformed, Refusal, checked_text
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.clearing.booked_trades import BookedTrade
from kaisho_risk.clearing.trades import Trades
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.instruments.listings import Listings
from kaisho_rulebook.trading import MAX_CANCELLABLE_TRADES
from kaisho_runtime.core import Core

# Whether a trade that was made at this time may be cancelled.
CancellationCheck = Callable[[Traded, int], Refusal | None]


class TradeCancellation:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        trades: Trades,
        requests: PendingRequests,
        checks: list[CancellationCheck],
    ) -> None:
        self._accounts, self._listings, self._trades, self._checks = accounts, listings, trades, checks
        self._rulebook = core.rulebook
        requests.command(operator_pb2.CancelTradesRequest, self._cancel_trades)

    def _cancel_trades(self, request: operator_pb2.CancelTradesRequest) -> operator_pb2.CancelTradesResponse | Refusal:
        rule = self._rulebook.common.cancelled_trades
        reason = checked_text(request.reason, "reason") or "The operator has cancelled the trade."
        trades = [booked for booked in self._named_trades(request) if not booked.cancelled]
        if not trades:
            return Refusal(rule, f"No such trade stands among {self._trades.recent.described()}.")
        if len(trades) > MAX_CANCELLABLE_TRADES:
            return Refusal(
                rule, f"At most {MAX_CANCELLABLE_TRADES:,} trades are cancelled at once; name a later instant."
            )
        for booked in trades:
            for check in self._checks:
                if refusal := check(booked.traded, booked.time_ns):
                    return refusal
        self._trades.cancel(trades[::-1], rule, reason)
        return operator_pb2.CancelTradesResponse(trade_ids=[booked.traded.trade_id for booked in trades])

    def _named_trades(self, request: operator_pb2.CancelTradesRequest) -> list[BookedTrade]:
        recent = self._trades.recent
        if sum(map(bool, (request.trade_id, request.client_order_id, request.since_time_ns))) != 1:
            raise Malformed("Name a trade, an order, or an instant to cancel an instrument's trades from.")
        if request.client_order_id:
            order = self._accounts.named(request.account).named_order(request.client_order_id)
            keys = [(self._listings.named(order.symbol).symbol, fill.trade_id) for fill in order.fills or ()]
        elif request.trade_id:
            keys = [(self._listings.named(request.symbol).symbol, request.trade_id)]
        else:
            symbol = self._listings.named(request.symbol).symbol
            standing = (booked for booked in recent.since(symbol, request.since_time_ns) if not booked.cancelled)
            return list(islice(standing, MAX_CANCELLABLE_TRADES + 1))[::-1]
        return [booked for key in keys if (booked := recent.get(key))]
