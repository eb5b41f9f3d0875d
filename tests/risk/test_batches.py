"""The quick way through a batch's bytes has the same outcome as protobuf's."""

from hypothesis import given, settings
from hypothesis import strategies as st

from kaisho.v1 import orders_pb2, trading_pb2
from kaisho_domain import money, wire
from kaisho_risk.dispatch.requests import Result
from kaisho_risk.order_entry.actions import action_of
from kaisho_risk.order_entry.batches import read_batch, refusal_of, write_results

quick = settings(max_examples=300, derandomize=True, deadline=None, database=None)
texts = st.sampled_from(["", "a", "101.5", "\x12\x01x", "口座", "x" * 60, "y" * 127, "z" * 200])
enums = st.sampled_from([0, 1, 2, 127, 128, -1])
plain = {"client_order_id": texts, "symbol": texts, "side": enums, "quantity": texts, "price": texts}
orders = st.builds(orders_pb2.NewOrder, time_in_force=enums, **plain) | st.builds(
    orders_pb2.NewOrder, post_only=st.booleans(), stop=texts, **plain
)
actions = {
    "place": st.builds(trading_pb2.PlaceOrderRequest, account=texts, order=st.none() | orders),
    "amend": st.builds(
        trading_pb2.AmendOrderRequest, account=texts, client_order_id=texts, price=texts, quantity=texts, trigger=texts
    ),
    "cancel": st.builds(trading_pb2.CancelOrderRequest, account=texts, client_order_id=texts),
    "cancel_all": st.builds(trading_pb2.CancelAllOrdersRequest, account=texts),
    "place_linked": st.builds(trading_pb2.PlaceLinkedOrdersRequest, orders=st.lists(orders, max_size=2)),
}
# A field of the future; field 2 as a number; and an empty field 1 that is written out all the same.
strays = st.sampled_from([b"\xf8\x07\x01", b"\x10\x05", b"\x0a\x00"])


def framed(number, body, padded=False):
    """A length may be spelled with more bytes than it needs."""
    length = trading_pb2.Result(order_id=len(body)).SerializeToString()[1:] or b"\0"
    if padded:
        length = length[:-1] + bytes([length[-1] + 128, 0])
    return bytes([number * 8 + 2]) + length + body


def as_field(number, bodies):
    return st.builds(framed, st.just(number), bodies, st.sampled_from([False, False, False, True]))


def run_together(pieces, most):
    """Protobuf lets a writer repeat fields and order them as it likes, so any encodings in a row are one."""
    return st.lists(pieces, max_size=most).map(b"".join)


def encodings(name):
    number = trading_pb2.Instruction.DESCRIPTOR.fields_by_name[name].number
    once = actions[name].map(lambda message: message.SerializeToString())
    return as_field(number, once | run_together(once | strays, 2))


one_action = st.sampled_from(sorted(actions)).flatmap(encodings)
instructions = as_field(2, one_action | run_together(one_action | strays, 2))
batch_ids = as_field(1, texts.map(str.encode))


@quick
@given(run_together(instructions | batch_ids | strays, 6))
def test_any_encoding_of_a_batch_is_read_as_protobuf_reads_it(payload):
    request = trading_pb2.TradeRequest.FromString(payload)
    expected = [
        action_of(getattr(each, which)) if (which := each.WhichOneof("action")) else None
        for each in request.instructions
    ]
    assert read_batch(request, payload) == expected


def test_the_usual_instructions_are_read_without_protobuf():
    order = orders_pb2.NewOrder(client_order_id="1", symbol="株", side=2, quantity="3", price="4", time_in_force=2)
    usual = {
        "place": trading_pb2.PlaceOrderRequest(account="a", order=order),
        "amend": trading_pb2.AmendOrderRequest(account="a", client_order_id="1", price="5"),
        "cancel": trading_pb2.CancelOrderRequest(account="a", client_order_id="1"),
    }
    request = trading_pb2.TradeRequest(batch_id="b", instructions=[{name: each} for name, each in usual.items()])
    emptied = trading_pb2.TradeRequest(instructions=[{}, {}, {}])
    assert read_batch(emptied, request.SerializeToString()) == list(map(action_of, usual.values()))


done = st.builds(
    Result,
    rule=st.sampled_from(["", "C-3"]),
    reason=texts,
    order_id=st.sampled_from([1, 127, 128, 16383, 16384, 2**35, 2**64 - 1]),
    status=st.sampled_from(["open", "waiting", "filled", "cancelled", "expired", "rejected"]),
    filled=st.integers(0, 10**26),
    cancelled=st.just(0),
)


@quick
@given(st.lists(done | st.builds(Result, cancelled=st.integers(0, 1000)), max_size=4))
def test_results_are_written_as_protobuf_writes_them(results):
    expected = trading_pb2.TradeResponse()
    for each in results:
        status, filled = wire.ORDER_STATUS.number[each.status], money.text(each.filled)
        expected.results.add(
            refusal=refusal_of(each), order_id=each.order_id, status=status, filled=filled, cancelled=each.cancelled
        )
    assert write_results(results) == expected.SerializeToString()
