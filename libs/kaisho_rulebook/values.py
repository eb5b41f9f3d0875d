"""The kinds of value that a rulebook's sections are made of."""

import re
from datetime import time
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Final
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, PlainValidator, WithJsonSchema

from kaisho_domain import money, times
from kaisho_domain.refusals import checked_name

_RATIO_SUFFIXES: Final = {"%": 100, "bp": 10_000, "": 1}


def _spelled(value: object) -> str:
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < 40:
        return f"{value:f}"
    return str(value).strip()


def _units(value: object) -> int:
    units = money.parse(_spelled(value))
    if units < 0:
        raise ValueError(f"{value} is negative.")
    return units


def _signed_ratio(value: object) -> Fraction:
    text = _spelled(value)
    suffix = next(suffix for suffix in _RATIO_SUFFIXES if text.endswith(suffix))
    return money.parse_rate(text.removesuffix(suffix).strip(), "ratio") / _RATIO_SUFFIXES[suffix]


def _ratio(value: object) -> Fraction:
    ratio = _signed_ratio(value)
    if ratio < 0:
        raise ValueError(f"{value} is negative.")
    return ratio


def _period(value: object) -> int:
    period_ns = times.parse_duration(str(value))
    if period_ns < times.SECOND:
        raise ValueError(f"{value} is shorter than a second.")
    return period_ns


def _time_of_day(value: object) -> int:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3]|24(?=:00$)):([0-5][0-9])(?::([0-5][0-9]))?", str(value).strip())
    if not isinstance(value, str | time) or match is None:
        raise ValueError(f'{value!r} is not a time of day such as "09:00".')
    return int(match[1]) * times.HOUR + int(match[2]) * times.MINUTE + int(match[3] or 0) * times.SECOND


def _zone(value: object) -> ZoneInfo:
    try:
        return ZoneInfo(str(value))
    except (KeyError, ValueError, OSError):
        raise ValueError(f'{value!r} is not a time zone such as "Asia/Tokyo".') from None


def _name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("A name must be text.")
    return checked_name(str(value), "name")


def _schema(description: str, *types: str) -> WithJsonSchema:
    schema: dict[str, Any] = {"type": list(types) if len(types) > 1 else types[0], "format": description}
    return WithJsonSchema(schema)


# A price, quantity or amount, read into units of 1e-8.
Units = Annotated[int, PlainValidator(_units), _schema("amount", "number", "string")]
# 0.15, "15%" or "1500bp".
Ratio = Annotated[Fraction, PlainValidator(_ratio), _schema("ratio", "number", "string")]
SignedRatio = Annotated[Fraction, PlainValidator(_signed_ratio), _schema("ratio", "number", "string")]
# "90s", "5m", "8h" or "30d", read into nanoseconds. A Period is one that repeats, so it is at least a second.
Duration = Annotated[int, PlainValidator(lambda value: times.parse_duration(str(value))), _schema("duration", "string")]
Period = Annotated[int, PlainValidator(_period), _schema("duration", "string")]
# "09:00" in the venue's zone, read into nanoseconds after midnight.
TimeOfDay = Annotated[int, PlainValidator(_time_of_day), _schema("time of day", "string")]
Zone = Annotated[ZoneInfo, PlainValidator(_zone), _schema("time zone", "string")]
# A symbol, asset or rule id.
Name = Annotated[str, PlainValidator(_name), _schema("name", "string")]


class Section(BaseModel):
    """A table of the file. Its docstring and its fields' docstrings are the reference."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Mechanism(Section):
    """A table that switches a mechanism on."""

    rule: Name
    """The rule id in its refusals and actions."""


class ProductMechanism(Mechanism):
    """A mechanism that can be kept to some products."""

    products: tuple[Name, ...] = ()
    """The products it applies to; all of them if empty."""

    def covers(self, product: str) -> bool:
        return not self.products or product in self.products
