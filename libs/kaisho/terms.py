"""What an order may ask for."""

import uuid
from datetime import datetime, timedelta
from typing import Literal, TypedDict, Unpack

from kaisho.records import Side
from kaisho.spelling import Number, build
from kaisho.v1.orders_pb2 import NewOrder


class Terms(TypedDict, total=False):
    """The optional fields of NewOrder, where they are explained."""

    client_order_id: str
    price: Number | None
    time_in_force: Literal["gtc", "ioc", "fok"]
    post_only: bool
    reduce_only: bool
    self_trade_prevention: Literal["none", "cancel_taker", "cancel_maker"]
    expiry_time_ns: int | datetime
    stop: Number
    take_profit: Number
    trail: Number
    trail_percent: Number
    twap_ns: int | timedelta
    trigger_reference: Literal["last", "mark", "index"]
    retry: bool
    twap_random: bool
    twap_amount: Number
    take_profit_percent: Number
    stop_loss_percent: Number
    capacity: Literal["principal", "agency"]
    client: str
    algorithmic: bool
    algorithm_id: str
    short_sale: bool
    short_exempt: bool
    margin: Literal["standardized", "negotiable"]
    repay: bool
    institution: bool
    large: bool


def new_order(side: Side, quantity: Number | None, symbol: str, **terms: Unpack[Terms]) -> NewOrder:
    """A market order, unless it has a `price`. It is given a client order id if it has none."""
    order = build(NewOrder, side=side, quantity=quantity, symbol=symbol, **terms)
    order.client_order_id = order.client_order_id or new_order_id()
    return order


def new_order_id() -> str:
    return uuid.uuid4().hex[-20:]
