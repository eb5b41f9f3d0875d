"""The subjects of the public feed, and the message that each carries."""

from typing import Final
from urllib.parse import quote, unquote

from google.protobuf.message import Message

from kaisho.v1 import feed_pb2

PREFIX: Final = "kaisho.md."

CHANNELS: Final[dict[str, type[Message]]] = {
    "levels": feed_pb2.LevelChanges,
    "orders": feed_pb2.OrderChanges,
    "best": feed_pb2.BestQuotes,
    "trades": feed_pb2.PublicTrades,
    "candles": feed_pb2.Candles,
    "ticker": feed_pb2.Ticker,
    "status": feed_pb2.MarketStatus,
    "prices": feed_pb2.MarketPrices,
    "listing": feed_pb2.MarketListing,
    "announcements": feed_pb2.PublicAnnouncement,
    "heartbeat": feed_pb2.Heartbeat,
}
# These have one subject for the whole venue; the others, one for each instrument.
VENUE_CHANNELS: Final = ("announcements", "heartbeat")


def subject(channel: str, symbol: str = "") -> str:
    """Where a channel's messages about an instrument go. With either left empty, a pattern for all of them."""
    if channel and channel not in CHANNELS:
        raise ValueError(f"There is no channel {channel!r}; there are {', '.join(CHANNELS)}.")
    if channel in VENUE_CHANNELS:
        return PREFIX + channel
    if not (channel or symbol):
        return PREFIX + ">"
    return f"{PREFIX}{channel or '*'}.{quote(symbol).replace('.', '%2E') or '*'}"


def parts(subject: str) -> tuple[str, str]:
    """A subject's channel and symbol."""
    channel, _, escaped = subject.removeprefix(PREFIX).partition(".")
    return channel, unquote(escaped)
