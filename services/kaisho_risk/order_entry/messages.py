"""Between the public order messages and risk's orders."""

from itertools import compress
from operator import attrgetter
from typing import Any, Final

from kaisho.v1 import orders_pb2, types_pb2
from kaisho_domain import money, times, wire
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.orders import Fill, Terms
from kaisho_domain.refusals import Malformed, checked_name
from kaisho_risk.accounts.order import Order, order_of
from kaisho_risk.order_entry.actions import PlaceOrder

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
_options_of: Final = attrgetter(*[_RENAMED.get(name, name) for name in _OPTIONS])
_NO_FILLS: Final[list[Fill]] = []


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


def read_order(account: str, asked: PlaceOrder, now_ns: int) -> Order:
    """Raises Malformed. A quantity that is not positive is left for the instrument's own rule to refuse."""
    client_order_id = checked_name(asked.client_order_id, "client order id")
    symbol = checked_name(asked.symbol, "symbol")
    side = _SIDES.get(asked.side, 0)
    if not side:
        raise Malformed("The order needs a side: buy or sell.")
    quantity = money.parse(asked.quantity, "quantity") if asked.quantity else 0
    price = money.parse_optional(asked.price, "price")
    if asked.whole is None:
        lasting = _option("time_in_force", asked.time_in_force) if asked.time_in_force else ""
        special = (
            Terms(
                client_order_id=client_order_id,
                symbol=symbol,
                side=side,
                quantity=quantity,
                price=price,
                time_in_force=lasting,
            )
            if lasting
            else None
        )
        return Order(
            account=account,
            client_order_id=client_order_id,
            symbol=symbol,
            side=side,
            first_price=price,
            first_quantity=quantity,
            special=special,
            time_ns=now_ns,
            price=price,
            quantity=quantity,
        )
    options = {
        _RENAMED.get(field.name, field.name): _option(field.name, value)
        for field, value in asked.whole.ListFields()
        if field.name not in _BASICS
    }
    return order_of(account, Terms(client_order_id, symbol, side, quantity, price, **options), now_ns)


def order_message(order: Order) -> orders_pb2.Order:
    message = orders_pb2.Order()
    message.account, message.order_id, message.client_order_id = order.account, order.order_id, order.client_order_id
    message.symbol, message.side, message.time_ns = order.symbol, wire.SIDE[order.side], order.time_ns
    message.price, message.quantity = money.optional_text(order.price), money.text(order.quantity)
    message.status, message.filled = wire.ORDER_STATUS.number[order.status], money.text(order.filled)
    if order.rule or order.reason:
        message.rule, message.reason = order.rule, order.reason
    if order.forced or order.trigger:
        message.forced, message.trigger = order.forced, money.optional_text(order.trigger)
    for fill in order.fills[-MAX_FILLS_SHOWN:] if order.fills is not None else _NO_FILLS:
        wire.put_fill(fill, message.fills.add())
    _put_terms(order, message.terms)
    return message


def _put_terms(order: Order, message: orders_pb2.NewOrder) -> None:
    message.client_order_id, message.symbol, message.side = order.client_order_id, order.symbol, wire.SIDE[order.side]
    message.price, message.quantity = money.optional_text(order.first_price), money.optional_text(order.first_quantity)
    if order.special is not None:
        values = _options_of(order.special)
        for name, value in compress(zip(_OPTIONS, values, strict=True), values):
            spelled = _ENUMS[name].number[value] if name in _ENUMS else money.text(value) if name in _NUMBERS else value
            setattr(message, name, spelled)
