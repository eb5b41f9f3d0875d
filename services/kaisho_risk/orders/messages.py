"""Between the public order messages and risk's orders."""

from typing import Any, Final

from kaisho.v1 import orders_pb2, types_pb2
from kaisho_domain import money, times, wire
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Malformed, checked_name
from kaisho_risk.orders.order import Order, order_of

# An order with more shows only its latest, to stay inside a message; the account's list of fills has them all.
MAX_FILLS_SHOWN: Final = 10_000

_BASICS: Final = ("client_order_id", "symbol", "side", "quantity", "price")
_OPTIONS: Final = [field.name for field in orders_pb2.NewOrder.DESCRIPTOR.fields if field.name not in _BASICS]
_SIDES: Final[dict[int, int]] = {types_pb2.SIDE_BUY: BUY, types_pb2.SIDE_SELL: SELL}
_ENUMS: Final = {
    "time_in_force": wire.Names(orders_pb2.TimeInForce),
    "self_trade_prevention": wire.Names(orders_pb2.SelfTradePrevention),
    "trigger_reference": wire.Names(orders_pb2.TriggerReference),
    "capacity": wire.Names(orders_pb2.Capacity),
    "margin": wire.Names(orders_pb2.MarginKind),
}
_NUMBERS: Final = (
    "stop",
    "take_profit",
    "trail",
    "trail_percent",
    "twap_amount",
    "take_profit_percent",
    "stop_loss_percent",
)
_RENAMED: Final = {"expiry_time_ns": "expiry_ns"}


def _option(name: str, value: Any) -> Any:
    if name in _ENUMS:
        spelled = _ENUMS[name].name(value)
        return "" if spelled == "gtc" else spelled
    if name in _NUMBERS:
        return money.parse_positive(value, name.replace("_", " "))
    if name in ("expiry_time_ns", "twap_ns"):
        longest = times.MAX_DURATION if name == "twap_ns" else times.LAST_INSTANT
        if not 0 < value <= longest:
            raise Malformed(f"The order's {name} must be between 0 and {longest}, not {value}.")
    return checked_name(value, name.replace("_", " ")) if isinstance(value, str) else value


def read_order(account: str, message: orders_pb2.NewOrder, now_ns: int) -> Order:
    """Raises Malformed. A quantity that is not positive is left for the instrument's own rule to refuse."""
    client_order_id = checked_name(message.client_order_id, "client order id")
    symbol = checked_name(message.symbol, "symbol")
    side = _SIDES.get(message.side)
    if side is None:
        raise Malformed("The order needs a side: buy or sell.")
    spelled = message.quantity
    quantity = money.parse(spelled, "quantity") if spelled else 0
    price = money.parse_optional(message.price, "price")
    fields = message.ListFields()
    if fields[-1][0].number <= len(_BASICS):
        return Order(account, client_order_id, symbol, side, price, quantity, None, now_ns, price, quantity)
    options = {
        _RENAMED.get(field.name, field.name): _option(field.name, value)
        for field, value in fields
        if field.name not in _BASICS
    }
    return order_of(account, Terms(client_order_id, symbol, side, quantity, price, **options), now_ns)


def _terms_message(order: Order) -> orders_pb2.NewOrder:
    message = orders_pb2.NewOrder(
        client_order_id=order.client_order_id,
        symbol=order.symbol,
        side=wire.SIDE[order.side],
        quantity=money.optional_text(order.first_quantity),
        price=money.optional_text(order.first_price),
    )
    if order.special is not None:
        for name in _OPTIONS:
            if value := getattr(order.special, _RENAMED.get(name, name)):
                spelled = (
                    _ENUMS[name].number[value] if name in _ENUMS else money.text(value) if name in _NUMBERS else value
                )
                setattr(message, name, spelled)
    return message


def order_message(order: Order) -> orders_pb2.Order:
    return orders_pb2.Order(
        order_id=order.order_id,
        account=order.account,
        client_order_id=order.client_order_id,
        symbol=order.symbol,
        side=wire.SIDE[order.side],
        status=wire.ORDER_STATUS.number[order.status],
        price=money.optional_text(order.price),
        quantity=money.text(order.quantity),
        filled=money.text(order.filled),
        fills=[wire.fill_message(fill) for fill in (order.fills or ())[-MAX_FILLS_SHOWN:]],
        rule=order.rule,
        reason=order.reason,
        terms=_terms_message(order),
        time_ns=order.time_ns,
        forced=order.forced,
        trigger=money.optional_text(order.trigger),
    )
