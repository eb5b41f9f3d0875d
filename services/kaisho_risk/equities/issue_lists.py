"""A request's list of issues is read whole before anything changes, so that it applies entirely or not at all."""

from collections.abc import Callable
from typing import Any, Final, TypeVar

from google.protobuf.message import Message

from kaisho.routes import route_of
from kaisho.v1 import types_pb2
from kaisho_domain import money
from kaisho_domain.refusals import Malformed, shown
from kaisho_runtime.core import Core

MAX_ITEMS: Final = 20_000


Out = TypeVar("Out")


def command(
    core: Core,
    kind: type[Any],
    rule: str,
    read: Callable[[Any, Any], Out],
    apply: Callable[[Any, list[Out]], Message | None],
) -> None:
    """Serve a call whose request has `issues`. `read` is given the request and one of them, and changes nothing."""

    def serve(request: Any) -> Message | None:
        if len(request.issues) > MAX_ITEMS:
            raise Malformed(f"A request holds at most {MAX_ITEMS} issues, not {len(request.issues)}.")
        found: dict[str, Out] = {}
        for number, item in enumerate(request.issues, 1):
            try:
                if item.symbol in found:
                    raise Malformed("It is given twice.")
                found[item.symbol] = read(request, item)
            except Malformed as error:
                refusal = types_pb2.Refusal(rule=rule, reason=f"Issue {shown(item.symbol)}: {error}")
                response: Callable[..., Message] = route_of(request).response
                return response(refusal=refusal, refused_item=number)
        return apply(request, list(found.values()))

    core.command(kind, serve)


def amount(text: str, what: str) -> int:
    """Zero or more; empty is zero."""
    units = money.parse(text or "0", what)
    if units < 0:
        raise Malformed(f"The {what} cannot be negative, as {text} is.")
    return units


def shares(text: str, what: str, least: int = 0) -> int:
    units = amount(text, what)
    if units % money.ONE or units < least * money.ONE:
        raise Malformed(f"The {what} must be a whole number of shares, {least} or more, not {text}.")
    return units
