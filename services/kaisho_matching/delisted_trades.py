"""Cancelling or repricing a trade after its instrument is delisted. What that reopens is closed at the final price."""

from dataclasses import dataclass, field

from kaisho_domain.events.instructions import NOTHING_TO_CLOSE, Bust, Cross, Done
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.events.risk import Retired
from kaisho_domain.instruments import shard_of
from kaisho_domain.orders import TradeKind
from kaisho_domain.stored import Stored, stored
from kaisho_matching.market import Market
from kaisho_runtime.core import Core


@stored("matching.DelistedMarkets")
@dataclass(slots=True)
class DelistedMarkets(Stored):
    # By symbol: the latest trade id.
    trades: dict[str, int] = field(default_factory=dict)


class DelistedTrades:
    def __init__(self, core: Core, markets: dict[str, Market]) -> None:
        self._core, self._markets = core, markets
        self._trades = core.keep(DelistedMarkets).trades

    def delisting(self, symbol: str) -> None:
        reviews = self._core.rulebook.reviews
        if reviews is not None and reviews.after_delisting and symbol in self._markets:
            self._trades[symbol] = self._markets[symbol].trades

    def retired(self, retired: Retired) -> None:
        self._trades.pop(retired.symbol, None)

    def takes(self, instruction: Bust | Cross) -> bool:
        core, symbol = self._core, instruction.symbol
        return (
            instruction.final_price is not None
            and symbol not in self._markets
            and shard_of(symbol, core.configured.shards) == core.shard
        )

    def cancel(self, bust: Bust) -> None:
        """Emits TradeCancelled, Traded for the correction, and Done."""
        trade = bust.trade
        self._trades[bust.symbol] = max(self._trades.get(bust.symbol, 0), bust.as_of)
        self._core.emit(TradeCancelled(trade, bust.time_ns, bust.last, bust.rule, bust.reason))
        self._correct(bust, trade.quantity, trade.buyer, trade.seller)

    def cross(self, cross: Cross) -> None:
        """Emits Traded for it and for its correction, and Done."""
        self._trade(cross.symbol, cross.kind, cross.price, cross.quantity, cross.buyer, cross.seller)
        self._correct(cross, cross.quantity, cross.seller, cross.buyer)

    def _correct(self, cause: Bust | Cross, quantity: int, buyer: str, seller: str) -> None:
        assert cause.final_price is not None
        if cause.final_price != NOTHING_TO_CLOSE and buyer != seller:
            self._trade(cause.symbol, "correction", cause.final_price, quantity, buyer, seller)
        self._core.emit(Done(self._core.shard, "", "", cause.number))

    def _trade(self, symbol: str, kind: TradeKind, price: int, quantity: int, buyer: str, seller: str) -> None:
        trade_id = self._trades[symbol] = self._trades.get(symbol, 0) + 1
        traded = Traded(
            symbol=symbol, trade_id=trade_id, kind=kind, price=price, quantity=quantity, aggressor=0, buy_order_id=0,
            sell_order_id=0, buyer=buyer, seller=seller,
        )  # fmt: skip
        self._core.emit(traded)
