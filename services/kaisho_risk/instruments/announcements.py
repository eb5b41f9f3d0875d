"""The operator's general announcements, which market data publishes and keeps."""

from typing import Final

from kaisho.v1 import operator_pb2
from kaisho_domain import times, wire
from kaisho_domain.events.risk import Announcement
from kaisho_domain.refusals import Malformed, checked_name, checked_text
from kaisho_risk.instruments.listings import Listings
from kaisho_runtime.core import Core

_TOPICS: Final = wire.Names(operator_pb2.AnnouncementTopic)


class Announcements:
    def __init__(self, core: Core, listings: Listings) -> None:
        self._core, self._listings = core, listings
        core.command(operator_pb2.AnnounceRequest, self._announce)

    def _announce(self, request: operator_pb2.AnnounceRequest) -> None:
        text, symbol = checked_text(request.text, "text").strip(), request.symbol
        start_ns, end_ns = request.start_time_ns, request.end_time_ns
        if not text:
            raise Malformed("An announcement needs a text.")
        if not (0 <= start_ns < times.LAST_INSTANT and (not end_ns or start_ns < end_ns < times.LAST_INSTANT)):
            raise Malformed(
                "The time that an announcement is about must end after it starts, and lie between 1970 and "
                f"{times.instant_text(times.LAST_INSTANT)}."
            )
        self._core.emit(
            Announcement(
                kind=_TOPICS.name(request.topic) or "general",
                rule=request.rule and checked_name(request.rule, "rule"),
                text=text,
                symbol=symbol if not symbol or symbol in self._listings.all else self._listings.named(symbol).symbol,
                start_ns=start_ns,
                end_ns=end_ns,
            )
        )
