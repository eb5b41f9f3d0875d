"""Random values for any part of a rulebook, driven by its JSON Schema, so that a new key is drawn with no new code."""

import json
from collections import defaultdict
from fractions import Fraction
from functools import cache
from random import Random
from typing import Any, Final

from kaisho_domain import money, times
from kaisho_rulebook.loading import load, presets
from kaisho_rulebook.schema import whole_schema
from kaisho_sim.faults.ranges import LARGEST, Ranges

Table = dict[str, Any]

_ASSETS: Final = ("BTC", "BTC", "ETH", "USD", "JPY")
_FINEST: Final = "0." + "0" * 17 + "1"
_RATIOS: Final = ("0.001bp", "0.01bp", "1bp", "5bp", "0.5%", "2%", "10%", "50%", "100%")
_EXTREME_RATIOS: Final = ("0", _FINEST, _FINEST + "bp", "0." + "9" * 18, "1", "1000", "9" * 18, "-1bp", "-5%", "-1000")
_DURATIONS: Final = ("1s", "5s", "1m", "10m", "1h", "8h", "1d", "30d")
_EXTREME_DURATIONS: Final = ("0", "0.000000001s", "1s", "1.000000001s", times.duration_text(times.MAX_DURATION))
_TIMES: Final = ("00:00", "00:00:01", "01:30", "02:30", "09:00", "17:00", "23:59:59", "24:00")
_ZONES: Final = ("UTC", "Asia/Tokyo", "Europe/London", "America/New_York", "Pacific/Kiritimati", "Asia/Kathmandu")
_DATES: Final = ("2026-03-25", "2026-03-26", "2026-03-27", "0001-01-01", "9999-12-31")
_TEXTS: Final = ("JP", "GB", "03-26", "02-29", "")


@cache
def schema() -> Table:
    return whole_schema()


@cache
def _examples() -> dict[str, list[str]]:
    """By "Section.key", as JSON: what the presets say. It is how a value comes to be plausible."""
    found: dict[str, list[str]] = defaultdict(list)
    waiting: list[tuple[Table, Any]] = [(schema(), json.loads(load(name))) for name in presets()]
    for described, value in waiting:
        described = resolved(described)
        if isinstance(value, list):
            waiting += [(described.get("items", {}), each) for each in value]
        elif isinstance(value, dict):
            for key, each in value.items():
                inner = part(described, key)
                examples = found[f"{described.get('title')}.{key}"]
                if json.dumps(each) not in examples:
                    examples.append(json.dumps(each))
                waiting.append((inner, each))
    return dict(found)


def resolved(described: Table) -> Table:
    found: Table = schema()["$defs"][described["$ref"].rpartition("/")[2]] if "$ref" in described else described
    return found


def part(described: Table, key: str) -> Table:
    """The schema of one key of a table."""
    found: Table = described.get("properties", {}).get(key) or described.get("additionalProperties") or {}
    return found


class RulebookValues:
    """What is drawn has the right shape. Only the loader can say whether it makes sense."""

    def __init__(self, random: Random, ranges: Ranges) -> None:
        self._random, self._ranges = random, ranges

    def draw(self, rulebook: Table, parent: Table, key: str) -> Any:
        """A value for this key of a table. Names are taken from the rulebook so far."""
        random, described = self._random, part(parent, key)
        examples = _examples().get(f"{parent.get('title')}.{key}")
        if examples and not self._ranges.is_wild() and random.random() < 0.6:
            return json.loads(random.choice(examples))
        return self._value(rulebook, described, key)

    def _value(self, rulebook: Table, described: Table, key: str) -> Any:
        random, described = self._random, resolved(described)
        if alternatives := described.get("anyOf") or described.get("oneOf"):
            return self._value(rulebook, random.choice(alternatives), key)
        if choices := described.get("enum") or ([described["const"]] if "const" in described else []):
            return random.choice(choices)
        if "format" in described:
            return self._formatted(rulebook, described["format"], key)
        match described.get("type"):
            case "boolean":
                return random.random() < 0.5
            case "integer":
                low, high = described.get("minimum", 0), described.get("maximum", 2**63)
                return self._ranges.between(low, high if random.random() < 0.5 else min(high, low + 30))
            case "array":
                return self._array(rulebook, described, key)
            case "object":
                return self._table(rulebook, described, key, 0.4)
        return random.choice(_TEXTS)

    def _table(self, rulebook: Table, described: Table, key: str, optional: float) -> Table:
        random = self._random
        if "properties" in described:
            required = described.get("required", ())
            keys = [each for each in described["properties"] if each in required or random.random() < optional]
        else:
            names = {"format": "name", **described.get("propertyNames", {})}
            keys = [self._value(rulebook, names, key) for _ in range(random.randint(1, 3))]
        return {each: self.draw(rulebook, described, each) for each in keys}

    def _array(self, rulebook: Table, described: Table, key: str) -> list[Any]:
        random = self._random
        if "prefixItems" in described:
            return [self._value(rulebook, each, key) for each in described["prefixItems"]]
        items = resolved(described["items"])
        if "enum" in items:
            return random.sample(items["enum"], random.randint(len(items["enum"]) // 3, len(items["enum"])))
        count = max(described.get("minItems", 0), random.choice((0, 1, 1, 1, 2, 3)))
        if "properties" in items:
            # The first of a list of tiers starts from nothing, which is the default.
            return [self._table(rulebook, items, key, min(1, place)) for place in range(count)]
        return [self._value(rulebook, items, key) for _ in range(count)]

    def _formatted(self, rulebook: Table, kind: str, key: str) -> str:
        random, ranges = self._random, self._ranges
        match kind:
            case "amount":
                usual = 10 ** random.randint(0, 10) if key in ("tick", "lot") else 10 ** random.randint(0, 20)
                return money.text(ranges.between(0, LARGEST) if ranges.is_wild() else usual)
            case "ratio" if ranges.is_wild():
                return random.choice((*_EXTREME_RATIOS, money.rate_text(Fraction(ranges.between(0, 10**14), 10**12))))
            case "ratio":
                return str(ranges.leverage()) if "leverage" in key else random.choice(_RATIOS)
            case "duration":
                return random.choice(_EXTREME_DURATIONS if ranges.is_wild() else _DURATIONS)
            case "name":
                return self._name(rulebook, key)
        return random.choice({"time of day": _TIMES, "time zone": _ZONES, "date": _DATES}[kind])

    def _name(self, rulebook: Table, key: str) -> str:
        """A key such as `product` or `calendar` names an entry of the table of that name."""
        if key.endswith("rule"):
            return f"R-{self._random.randrange(100)}"
        return self._random.choice(list(rulebook.get(key.removesuffix("s") + "s") or _ASSETS))
