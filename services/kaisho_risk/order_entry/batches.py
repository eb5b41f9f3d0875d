"""The Trade stream's batches, read from their bytes and answered in bytes.

Protobuf makes a Python object of every message and looks every field up by name, which costs more than the margin check
does. So the usual instructions and results, which are a few short fields each, are taken and made here, and only the
others go through protobuf. The tests hold both ways to the same outcome.

On the wire a field is a key (its number times 8, plus 2 if it has a length), then a number, or a length and that many
bytes. A number or length under 128 is one byte.
"""

from typing import Final

from mypy_extensions import i64

from kaisho.v1 import trading_pb2, types_pb2
from kaisho_domain import money, wire
from kaisho_risk.dispatch.requests import Result
from kaisho_risk.order_entry.actions import Action, AmendOrder, CancelOrder, PlaceOrder, action_of

_NUMBER: Final = 0
_SIZED: Final = 2
# The keys of a batch's id, and of each of its instructions or results.
_BATCH_ID: Final = 1 * 8 + _SIZED
_ITEM: Final = 2 * 8 + _SIZED
# Results are put together as Latin-1 text, a character to a byte, since text is the quicker to join.
_BYTE: Final = [chr(number) for number in range(256)]
_STATUS: Final[dict[str, int]] = wire.ORDER_STATUS.number
# A Result's fields are 2 for the order id, 3 for the status and 4 for the quantity filled.
_BEFORE_ID: Final = [f"{chr(_ITEM)}{chr(length)}{chr(2 * 8)}" for length in range(128)]
_BEFORE_FILLED: Final = {name: f"{chr(3 * 8)}{chr(number)}{chr(4 * 8 + _SIZED)}" for name, number in _STATUS.items()}


class _Reader:
    """Takes short fields in the order of their numbers. It stops at any other, so `place` then falls short."""

    def __init__(self, payload: bytes) -> None:
        self.place: i64 = 0
        self.end: i64 = 0
        self._payload = payload
        self._characters = payload.decode("latin-1")
        self._is_ascii = payload.isascii()

    def number(self, field: i64, wire_type: i64) -> i64:
        """0 if the field is not next."""
        payload, place = self._payload, self.place
        if place + 1 < self.end and payload[place] == field * 8 + wire_type and 0 < payload[place + 1] < 128:
            self.place = place + 2
            return payload[place + 1]
        return 0

    def text(self, field: i64) -> str:
        length = self.number(field, _SIZED)
        if not length:
            return ""
        start = self.place
        self.place = start + length
        return self._characters[start : self.place] if self._is_ascii else self._payload[start : self.place].decode()

    def enter(self, field: i64) -> bool:
        """Go into a message, if it is next and is the last thing in this one."""
        length = self.number(field, _SIZED)
        if length and self.place + length < self.end:
            self.place -= 2
            return False
        return length > 0

    def action(self) -> Action | None:
        """The rest of an Instruction."""
        if self.enter(2):
            return AmendOrder(self.text(1), self.text(2), self.text(3), self.text(4), self.text(5))
        if self.enter(3):
            return CancelOrder(self.text(1), self.text(2))
        if self.enter(1):
            account = self.text(1)
            if self.enter(2):
                client_order_id, symbol, side = self.text(1), self.text(2), self.number(3, _NUMBER)
                quantity, price, time_in_force = self.text(4), self.text(5), self.number(6, _NUMBER)
                return PlaceOrder(
                    account=account,
                    client_order_id=client_order_id,
                    symbol=symbol,
                    side=side,
                    quantity=quantity,
                    price=price,
                    time_in_force=time_in_force,
                )
        return None


def read_batch(request: trading_pb2.TradeRequest, payload: bytes) -> list[Action | None]:
    """`payload` is what the request was parsed from, and so is well formed. None stands for an empty instruction."""
    reader, instructions = _Reader(payload), request.instructions
    actions: list[Action | None] = []
    place: i64 = 0
    for index in range(len(instructions)):
        while payload[place] == _BATCH_ID:
            place = _after_field(payload, place)
        action: Action | None = None
        # After a field that this version does not know, the place is lost and protobuf reads the rest.
        if payload[place] == _ITEM:
            reader.place = place
            reader.end = place = _after_field(payload, place)
            action = reader.action() if reader.enter(2) else None
        if action is None or reader.place != place:
            which = instructions[index].WhichOneof("action")
            action = action_of(getattr(instructions[index], which)) if which else None
        actions.append(action)
    return actions


def _after_field(payload: bytes, place: i64) -> i64:
    """Where a field with a length ends."""
    length: i64 = 0
    scale: i64 = 1
    while payload[place + 1] >= 128:
        length += (payload[place + 1] - 128) * scale
        scale *= 128
        place += 1
    return place + 2 + length + payload[place + 1] * scale


def write_results(results: list[Result]) -> bytes:
    """The results of a TradeResponse, to follow its batch id."""
    parts: list[str] = []
    for result in results:
        order_id = result.order_id
        if result.rule or not order_id:
            parts.append(_written_by_protobuf(result).decode("latin-1"))
            continue
        filled = money.text(result.filled) if result.filled else "0"
        parts.append(_BEFORE_ID[(order_id.bit_length() + 6) // 7 + len(filled) + 5])
        while order_id >= 128:
            parts.append(_BYTE[128 + order_id % 128])
            order_id //= 128
        parts.append(_BYTE[order_id])
        parts.append(_BEFORE_FILLED[result.status])
        parts.append(_BYTE[len(filled)])
        parts.append(filled)
    return "".join(parts).encode("latin-1")


def refusal_of(result: Result) -> types_pb2.Refusal | None:
    return types_pb2.Refusal(rule=result.rule, reason=result.reason) if result.rule else None


def _written_by_protobuf(result: Result) -> bytes:
    response = trading_pb2.TradeResponse()
    response.results.add(
        refusal=refusal_of(result),
        order_id=result.order_id,
        status=_STATUS[result.status],
        filled=money.text(result.filled),
        cancelled=result.cancelled,
    )
    return response.SerializeToString()
