"""Python's values as the API spells them."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache
from typing import Any, Final, TypeVar

from google.protobuf.descriptor import EnumDescriptor, FieldDescriptor
from google.protobuf.message import Message

M = TypeVar("M", bound=Message)

# Never a float: 0.1 is not a tenth.
Number = Decimal | int | str

# Beyond any number that a venue takes. Written out in full, 1e999999999 would fill the memory.
_MAX_EXPONENT: Final = 40
_EPOCH: Final = datetime(1970, 1, 1, tzinfo=UTC)


@cache
def enum_words(enum: EnumDescriptor) -> dict[str, int]:
    """The values by short name: SIDE_BUY is "buy". UNSPECIFIED has none."""
    prefix = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", enum.name).upper() + "_"
    return {value.name.removeprefix(prefix).lower(): value.number for value in enum.values if value.number}


@cache
def enum_word(enum: EnumDescriptor, number: int) -> str:
    """Empty for UNSPECIFIED, and the number for a value that is newer than this client."""
    return next((word for word, each in enum_words(enum).items() if each == number), str(number or ""))


def enum_number(enum: EnumDescriptor, word: str) -> int:
    number = enum_words(enum).get(word.strip().lower().replace("-", "_"))
    if number is None:
        raise ValueError(f"{word!r} is not one of {', '.join(enum_words(enum))}.")
    return number


def build(kind: type[M], **values: object) -> M:
    """Any message, from Decimals, datetimes, timedeltas and enums' short names. None leaves a field unset."""
    fields = kind.DESCRIPTOR.fields_by_name
    spelled: dict[str, Any] = {}
    for name, value in values.items():
        if name not in fields:
            raise TypeError(f"{kind.__name__} has no field {name!r}; it has {', '.join(fields)}.")
        if isinstance(value, list | tuple):
            spelled[name] = [_spelled(fields[name], each) for each in value]
        elif value is not None:
            spelled[name] = _spelled(fields[name], value)
    return kind(**spelled)


def nanoseconds(value: datetime | timedelta) -> int:
    if isinstance(value, datetime) and value.utcoffset() is None:
        raise ValueError(f"The time {value} has no zone.")
    span = value - _EPOCH if isinstance(value, datetime) else value
    return span // timedelta(microseconds=1) * 1000


def _spelled(field: Any, value: object) -> object:
    if isinstance(value, float):
        raise TypeError(f"{field.name} is the float {value!r}, which is not exact; give Decimal({str(value)!r}).")
    if isinstance(value, datetime | timedelta):
        if not field.name.endswith("_ns") or field.name.endswith("time_ns") != isinstance(value, datetime):
            raise TypeError(f"{field.name} cannot be a {type(value).__name__}.")
        return nanoseconds(value)
    if field.enum_type is not None and isinstance(value, str):
        return enum_number(field.enum_type, value)
    if field.type != FieldDescriptor.TYPE_STRING or isinstance(value, bool) or not isinstance(value, Decimal | int):
        return value
    number = Decimal(value)
    if not number.is_finite() or abs(number.adjusted()) > _MAX_EXPONENT:
        raise ValueError(f"{field.name} is {number:.6g}, which is out of range.")
    text = f"{number:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
