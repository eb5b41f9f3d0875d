"""Comparing a step's result with what was expected of it."""

from decimal import Decimal
from typing import Any, Final

_ZERO_IF_ABSENT: Final = ("balances", "positions", "shares")
_NOTHING: Final = ("", "~", "null", "none")


def differences(expected: Any, found: Any, where: str = "") -> list[str]:
    """A map need only be a subset of the result; a list must match in length and order."""
    if isinstance(expected, dict) and isinstance(found, dict):
        absent = "0" if where.rpartition(".")[2] in _ZERO_IF_ABSENT else None
        prefix = where and where + "."
        return [
            fault
            for key, value in expected.items()
            for fault in differences(value, found.get(key, absent), prefix + key)
        ]
    if isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        pairs = enumerate(zip(expected, found, strict=True))
        return [fault for index, pair in pairs for fault in differences(*pair, f"{where}[{index}]")]
    if isinstance(expected, str) and _same(expected, found):
        return []
    return [f"{where}: expected {_written(expected)}, got {_written(found)}"]


def _same(expected: str, found: Any) -> bool:
    if found is None:
        return expected.lower() in _NOTHING
    if isinstance(found, bool):
        return expected.lower() == str(found).lower()
    if not isinstance(found, str):
        return False
    try:
        wanted, got = Decimal(expected.removeprefix("~")), Decimal(found)
        exponent = wanted.as_tuple().exponent
        if expected.startswith("~") and isinstance(exponent, int):
            return abs(got - wanted) <= Decimal(1).scaleb(exponent)
        return wanted == got or expected == found
    except ArithmeticError:
        return expected == found


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_written(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_written, value)) + "]"
    return "nothing" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
