"""Calls of every kind, filled in from their descriptors, so that a new call is made with no new code."""

from functools import cache
from typing import Any, Final

from google.protobuf.descriptor import FieldDescriptor

from kaisho.routes import Route, routes
from kaisho_domain import money, times
from kaisho_sim.faults.log_invariants import require
from kaisho_sim.faults.market_setup import MarketSetup
from kaisho_sim.faults.ranges import LARGEST, spelled
from kaisho_sim.venue import CallFailed

_CALLERS_MISTAKES: Final = ("INVALID_ARGUMENT", "NOT_FOUND", "FAILED_PRECONDITION", "PERMISSION_DENIED")
_DATES: Final = ("2026-03-25", "2026-03-26", "2026-03-27", "9999-12-31", "0001-01-01")
_LARGEST_INT32: Final = 2**31 - 1
_LARGEST_INT64: Final = 2**63 - 1


@cache
def _calls() -> list[Route]:
    """The gateway and the archive answer the rest, and neither is simulated."""
    return [
        route
        for route in routes().values()
        if route.call.owner != "gateway"
        and not route.method.server_streaming
        and route.method.containing_service.name not in ("KeyService", "RecordService")
    ]


class Requests:
    """Names are mostly ones that exist, so that a request gets past its first check."""

    def __init__(self, setup: MarketSetup) -> None:
        self._setup, self._random, self._ranges = setup, setup.random, setup.ranges

    def call(self) -> bool:
        """Whether the venue did what was asked."""
        request = self._random.choice(_calls()).request()
        self._fill(request)
        try:
            response = self._setup.venue.call(request)
        except CallFailed as error:
            require(error.code in _CALLERS_MISTAKES, f"{type(request).__name__} failed, with {error}: {request}")
            return False
        return not ("refusal" in response.DESCRIPTOR.fields_by_name and response.HasField("refusal"))

    def _fill(self, message: Any) -> None:
        """A message's first fields are the ones that it cannot do without."""
        random, fields = self._random, message.DESCRIPTOR.fields
        for place, field in enumerate(fields):
            nested, target = field.message_type, getattr(message, field.name)
            wanted = random.random() < (0.95 if place < 2 else 0.7 if place < 5 else 1.5 / len(fields))
            if not wanted or field.name == "page_token" or (nested is not None and nested.GetOptions().map_entry):
                continue
            for _ in range(random.randint(1, 3) if field.is_repeated else 1):
                if nested is not None:
                    self._fill(target.add() if field.is_repeated else target)
                elif field.is_repeated:
                    target.append(self._value(field))
                else:
                    setattr(message, field.name, self._value(field))

    def _value(self, field: FieldDescriptor) -> Any:
        random, between, now_ns = self._random, self._ranges.between, self._setup.venue.now_ns
        if field.type == FieldDescriptor.TYPE_STRING:
            return self._text(field.name)
        if field.type == FieldDescriptor.TYPE_BYTES:
            return b""
        if field.type == FieldDescriptor.TYPE_BOOL:
            return random.random() < 0.5
        if field.enum_type is not None:
            return random.choice(list(field.enum_type.values_by_number))
        if field.name.endswith("time_ns"):
            soon_ns = now_ns + random.choice((-times.HOUR, 0, 1, times.MINUTE, 2 * times.HOUR))
            return random.choice((soon_ns, soon_ns, times.LAST_INSTANT - 1, between(0, _LARGEST_INT64)))
        if field.name.endswith("_ns"):
            return random.choice((times.SECOND, times.HOUR, times.MAX_DURATION, between(0, _LARGEST_INT64)))
        return random.choice((1, 1, 2, 3, between(0, _LARGEST_INT32)))

    def _text(self, name: str) -> str:
        setup, random = self._setup, self._random
        risk_view, symbols = setup.risk_view, [each.symbol for each in setup.instruments]
        accounts = risk_view.accounts()[: random.choice((4, 100))]
        plausible = {
            "account": accounts,
            "member": [risk_view.member(each) for each in accounts],
            "symbol": symbols,
            "successor": list(risk_view.listed()),
            "underlying": symbols,
            "asset": [*setup.prices, *setup.accounts],
            "base": list(setup.prices),
            "product": list(setup.rulebook.products),
            "breaker": list(setup.rulebook.breakers),
            "ground": list(setup.rulebook.reviews.grounds_without_consent if setup.rulebook.reviews else ()),
            "jurisdiction": ["GB", "JP"],
            "date": list(_DATES),
            "id": [f"order{random.randrange(300)}"],
            "price": [spelled(each) for each in setup.prices.values()] + [spelled(self._ranges.between(1, LARGEST))],
        }
        numbers = ["1", "2", "0.5", "0.01", *(money.text(self._ranges.between(0, LARGEST)) for _ in range(2))]
        return random.choice(next((each for key, each in plausible.items() if name.endswith(key) and each), numbers))
