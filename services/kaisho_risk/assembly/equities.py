"""Listed shares: their daily figures, the checks on orders in them, and margin trading."""

from collections.abc import Callable
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1.equities_pb2 import ListOpenInterestRequest
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.equities.open_interest import rows, span
from kaisho_risk.equities.share_trading import ShareTrading
from kaisho_runtime.history import Span

__all__ = ["HISTORIES", "install", "rows"]

HISTORIES: Final[dict[type[Message], Callable[[Any], Span]]] = {ListOpenInterestRequest: span}


def install(risk: Risk) -> None:
    if risk.rulebook.shares is not None:
        ShareTrading(risk, risk.rulebook.shares)
