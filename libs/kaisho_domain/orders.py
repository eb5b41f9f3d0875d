"""What an order asks for, and what can become of it."""

from dataclasses import dataclass
from typing import Final, Literal

from kaisho_domain.stored import Stored, stored

Status = Literal["open", "waiting", "filled", "cancelled", "expired", "rejected"]
TradeKind = Literal["continuous", "auction", "assignment", "unwind", "expiry", "transfer", "repriced", "correction"]

# Risk and matching both refuse for this (C-10), since either may be the first to know.
NO_POSITION_TO_REDUCE: Final = "The order is reduce-only, and there is no position to reduce."


@stored("domain.Terms")
@dataclass(slots=True)
class Terms(Stored):
    """A NewOrder, read. It never changes. Enums are their lower-case names, and empty when left to the rulebook."""

    client_order_id: str
    symbol: str
    side: int
    quantity: int
    price: int = 0
    time_in_force: str = ""
    post_only: bool = False
    reduce_only: bool = False
    self_trade_prevention: str = ""
    expiry_ns: int = 0
    stop: int = 0
    take_profit: int = 0
    trail: int = 0
    trail_percent: int = 0
    twap_ns: int = 0
    trigger_reference: str = ""
    retry: bool = False
    twap_random: bool = False
    twap_amount: int = 0
    take_profit_percent: int = 0
    stop_loss_percent: int = 0
    capacity: str = ""
    client: str = ""
    algorithmic: bool = False
    algorithm_id: str = ""
    short_sale: bool = False
    short_exempt: bool = False
    margin: str = ""
    repay: bool = False
    institution: bool = False
    large: bool = False

    @property
    def has_trigger(self) -> bool:
        return bool(self.stop or self.take_profit or self.trail or self.trail_percent)


@stored("domain.Fill")
@dataclass(slots=True)
class Fill(Stored):
    trade_id: int
    price: int
    quantity: int
    kind: TradeKind
    time_ns: int
    maker: bool = False
    fee: int = 0
    fee_asset: str = ""
    cancelled: bool = False
