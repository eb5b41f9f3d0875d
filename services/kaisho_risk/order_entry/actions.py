"""What a client asks to have done to its orders, taken out of its message. Nothing in these has been checked."""

from dataclasses import dataclass
from typing import Final

from kaisho.v1 import orders_pb2, trading_pb2
from kaisho_domain.stored import Stored, stored

# The number of NewOrder's time in force. Most orders set no field beyond it.
_LAST_PLAIN_FIELD: Final = 6


@stored("risk.Placing")
@dataclass(slots=True)
class PlaceOrder(Stored):
    """Enums are still numbers. `whole` is the order's message, if it has more in it than this."""

    account: str
    client_order_id: str
    symbol: str
    side: int
    quantity: str
    price: str
    time_in_force: int
    whole: orders_pb2.NewOrder | None = None


@stored("risk.PlacingLinked")
@dataclass(slots=True)
class PlaceLinkedOrders(Stored):
    account: str
    link: int
    legs: list[PlaceOrder]


@stored("risk.Amending")
@dataclass(slots=True)
class AmendOrder(Stored):
    account: str
    client_order_id: str
    price: str
    quantity: str
    trigger: str


@stored("risk.Cancelling")
@dataclass(slots=True)
class CancelOrder(Stored):
    account: str
    client_order_id: str


@stored("risk.CancellingAll")
@dataclass(slots=True)
class CancelAllOrders(Stored):
    account: str
    symbol: str


Action = AmendOrder | PlaceOrder | CancelOrder | CancelAllOrders | PlaceLinkedOrders


def action_of(request: object) -> Action:
    if isinstance(request, trading_pb2.PlaceOrderRequest):
        return _placing(request.account, request.order)
    if isinstance(request, trading_pb2.AmendOrderRequest):
        return AmendOrder(request.account, request.client_order_id, request.price, request.quantity, request.trigger)
    if isinstance(request, trading_pb2.CancelOrderRequest):
        return CancelOrder(request.account, request.client_order_id)
    if isinstance(request, trading_pb2.CancelAllOrdersRequest):
        return CancelAllOrders(request.account, request.symbol)
    assert isinstance(request, trading_pb2.PlaceLinkedOrdersRequest)
    return PlaceLinkedOrders(request.account, request.link, [_placing(request.account, leg) for leg in request.orders])


def _placing(account: str, order: orders_pb2.NewOrder) -> PlaceOrder:
    fields = order.ListFields()
    whole = order if fields and fields[-1][0].number > _LAST_PLAIN_FIELD else None
    return PlaceOrder(
        account=account,
        client_order_id=order.client_order_id,
        symbol=order.symbol,
        side=order.side,
        quantity=order.quantity,
        price=order.price,
        time_in_force=order.time_in_force,
        whole=whole,
    )
