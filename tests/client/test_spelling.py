from dataclasses import fields, is_dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import get_args, get_type_hints

import pytest
from google.protobuf import descriptor_pool

from kaisho import build, new_order, records
from kaisho.routes import routes
from kaisho.spelling import enum_words
from kaisho.terms import Terms
from kaisho.v1 import orders_pb2


@pytest.mark.parametrize(
    ("price", "text"),
    [
        (Decimal("1E+3"), "1000"),
        (Decimal("1E-8"), "0.00000001"),
        (Decimal("1.500"), "1.5"),
        (100, "100"),
        ("7.0", "7.0"),
    ],
)
def test_a_number_is_sent_as_a_plain_decimal(price, text):
    """C-2"""
    assert new_order("buy", 1, "X", price=price).price == text


@pytest.mark.parametrize(
    ("terms", "error"),
    [
        ({"price": 0.1}, TypeError),
        ({"price": True}, TypeError),
        ({"price": Decimal("NaN")}, ValueError),
        ({"price": Decimal("1e999999")}, ValueError),
        ({"prise": 1}, TypeError),
        ({"time_in_force": "day"}, ValueError),
        ({"expiry_time_ns": datetime.fromisoformat("2030-01-01")}, ValueError),
        ({"expiry_time_ns": timedelta(hours=1)}, TypeError),
    ],
)
def test_an_inexact_or_doubtful_term_is_refused_before_it_is_sent(terms, error):
    with pytest.raises(error):
        new_order("buy", 1, "X", **terms)


def test_times_durations_and_words_become_the_apis_own():
    order = new_order("sell", 1, "X", expiry_time_ns=datetime(1970, 1, 2, tzinfo=UTC), twap_ns=timedelta(seconds=1.5))
    assert (order.side, order.expiry_time_ns, order.twap_ns) == (2, 86_400 * 10**9, 1_500_000_000)
    assert order.client_order_id != new_order("sell", 1, "X").client_order_id


def test_the_typed_terms_are_those_of_the_protos():
    declared = orders_pb2.NewOrder.DESCRIPTOR.fields_by_name
    hints = get_type_hints(Terms)
    assert {*hints, "side", "quantity", "symbol"} == set(declared)
    for name, hint in hints.items():
        if declared[name].enum_type:
            assert get_args(hint) == tuple(enum_words(declared[name].enum_type))


def test_every_record_has_only_fields_that_its_message_has():
    assert routes()
    names = {"Portfolio": "GetPortfolioResponse", "Book": "GetBookResponse", "Prices": "GetPricesResponse"}
    kinds = [each for each in vars(records).values() if is_dataclass(each) and each is not records.Outcome]
    assert kinds
    for kind in kinds:
        message = descriptor_pool.Default().FindMessageTypeByName(
            f"kaisho.v1.{names.get(kind.__name__, kind.__name__)}"
        )
        assert {each.name for each in fields(kind)} <= set(message.fields_by_name)


def test_an_answer_is_read_into_decimals_words_and_nones():
    sent = build(orders_pb2.Order, side="sell", status="open", quantity="0.3", fills=[{"price": "0.1", "kind": 99}])
    order = records.read(records.Order, sent)
    assert (order.side, order.status, order.price, order.quantity) == ("sell", "open", None, Decimal("0.3"))
    assert (order.fills[0].price, order.fills[0].kind) == (Decimal("0.1"), "99")
