"""Parsing the NATS protocol, so that messages go from a connection's bytes straight to their callbacks.

On the wire a message is a line, `MSG subject id [reply] size` or `HMSG subject id [reply] header-size size`, then that
many bytes and a line break. Everything else that a server says is one line.
"""

import asyncio
import time
from collections.abc import Callable
from typing import Final

# Given a message's headers as they came, and its data. It must not raise.
Listener = Callable[[bytes, bytes], None]
# The same for a reply. It returns whether more are to come.
Receiver = Callable[[bytes, bytes], bool]

# Stands for the headers of a reply that did not come.
TIMED_OUT: Final = b"timed out"
_SWEEP_S: Final = 0.25


def publication(subject: str, data: bytes, reply: str = "", headers: str = "") -> bytes:
    """What to write to publish a message. Each header is a line, and all but the data must be ASCII."""
    if not headers:
        return f"PUB {subject} {reply} {len(data)}\r\n".encode() + data + b"\r\n"
    headers = f"NATS/1.0\r\n{headers}\r\n"
    return f"HPUB {subject} {reply} {len(headers)} {len(headers) + len(data)}\r\n{headers}".encode() + data + b"\r\n"


class NatsParser:
    def __init__(self, inbox: str) -> None:
        # By the id of the subscription.
        self.listeners: dict[str, Listener] = {}
        # Set whenever anything comes.
        self.heard = False
        self._inbox = inbox
        self._requests = 0
        # By the subject to be replied to, each with its deadline.
        self._receivers: dict[str, tuple[Receiver, float]] = {}
        self._sweeping = False
        self._fallback: Callable[[bytes], None] = lambda data: None
        # The start of a message, and how many bytes it lacks at least.
        self._pieces: list[bytes] = []
        self._missing_bytes = 0
        self._reading = False
        self._after_read: list[Callable[[], None]] = []

    def begin(self, fallback: Callable[[bytes], None]) -> None:
        """For each new connection. `fallback` is given the bytes of everything that is not awaited here."""
        self._fallback, self._pieces, self._missing_bytes = fallback, [], 0

    def expect(self, receiver: Receiver, timeout_s: float) -> str:
        """Returns the subject for the replies. If they have not ended in time, the receiver is told TIMED_OUT."""
        self._requests += 1
        subject = f"{self._inbox}.{self._requests}"
        self._receivers[subject] = receiver, time.monotonic() + timeout_s
        if not self._sweeping:
            self._sweep_later()
        return subject

    def after_read(self, callback: Callable[[], None]) -> None:
        """Call back as soon as all the messages that came together have been dispatched."""
        if self._reading:
            self._after_read.append(callback)
        else:
            asyncio.get_running_loop().call_soon(callback)

    def read(self, data: bytes) -> None:
        self.heard = True
        if self._pieces:
            self._pieces.append(data)
            self._missing_bytes -= len(data)
            if self._missing_bytes > 0:
                return
            data, self._pieces = b"".join(self._pieces), []
        start, self._reading = 0, True
        while start < len(data):
            end = self._dispatch(data, start)
            if end > len(data):
                self._pieces, self._missing_bytes = [data[start:]], end - len(data)
            start = end
        self._reading = False
        while self._after_read:
            self._after_read.pop(0)()

    def _dispatch(self, data: bytes, start: int) -> int:
        """Returns where the message ends, which is beyond the data if some of it has yet to come."""
        body = data.find(b"\n", start) + 1
        if not body:
            return len(data) + 1
        words = data[start : body - 2].decode("latin-1").split(" ")
        has_headers = words[0] == "HMSG"
        if not (has_headers or words[0] == "MSG"):
            self._fallback(data[start:body])
            return body
        end = body + int(words[-1]) + 2
        if end > len(data):
            return end
        middle = body + int(words[-2]) if has_headers else body
        subject, listener = words[1], self.listeners.get(words[2])
        if subject in self._receivers:
            if not self._receivers[subject][0](data[body:middle], data[middle : end - 2]):
                del self._receivers[subject]
        elif listener is not None:
            listener(data[body:middle], data[middle : end - 2])
        else:
            self._fallback(data[start:end])
        return end

    def _sweep_later(self) -> None:
        """One timer serves all the requests, since setting and cancelling one each is a fair part of their cost."""
        self._sweeping = True
        asyncio.get_running_loop().call_later(_SWEEP_S, self._sweep)

    def _sweep(self) -> None:
        now_s = time.monotonic()
        for subject in [subject for subject, (_, deadline_s) in self._receivers.items() if deadline_s < now_s]:
            self._receivers.pop(subject)[0](TIMED_OUT, b"")
        self._sweeping = False
        if self._receivers:
            self._sweep_later()
