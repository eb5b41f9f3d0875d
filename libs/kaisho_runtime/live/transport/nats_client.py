"""nats-py's client, with a fast path for the two things that every order waits on: appends, and notice of appends.

The library passes each message through queues and tasks in both directions, which on a quiet venue takes several times
as long as the cores do. It still connects, logs in, reconnects and serves every other use, but the connection's bytes
go to a NatsParser first. That takes a few of its private names, which is why its minor version is pinned.
"""

from typing import Any

from nats.aio.client import Client
from nats.aio.subscription import Subscription

from kaisho_runtime.live.transport.nats_parser import Listener, NatsParser, Receiver, publication


class NatsClient(Client):
    def __init__(self) -> None:
        super().__init__()
        self._inbox = self.new_inbox()
        self.parser = NatsParser(self._inbox)
        self._socket: Any = None

    async def connect(self, *arguments: Any, **options: Any) -> None:
        await super().connect(*arguments, **options)
        # What comes here and is not expected is a reply that came too late.
        await self.listen(f"{self._inbox}.*", lambda headers, data: None)

    async def listen(self, subject: str, listener: Listener) -> Subscription:
        subscription = await self.subscribe(subject)
        self.parser.listeners[str(subscription._id)] = listener
        return subscription

    async def stop_listening(self, subscription: Subscription) -> None:
        del self.parser.listeners[str(subscription._id)]
        if not self.is_closed:
            await subscription.unsubscribe()

    def ask(self, subject: str, data: bytes, headers: str, receiver: Receiver, timeout_s: float) -> None:
        self.send(publication(subject, data, self.parser.expect(receiver, timeout_s), headers))

    def send(self, publications: bytes) -> None:
        """While disconnected, they are kept for the next connection, as far as the library's buffer has room."""
        if self._status == Client.CONNECTED and not self._pending and self._socket and not self._socket.is_closing():
            self._socket.write(publications)
        elif self.is_connected or self._pending_data_size + len(publications) <= self._max_pending_size:
            self._pending.append(publications)
            self._pending_data_size += len(publications)

    def server_address(self) -> str:
        """Without the login."""
        return self.connected_url.netloc.rpartition("@")[2] if self.connected_url else ""

    def abort(self) -> None:
        """Drop the connection with whatever is unsent on it. The library then makes another."""
        if self._socket is not None:
            self._socket.abort()

    async def _read_loop(self) -> None:
        """The library starts one for each connection."""
        transport: Any = self._transport
        reader, self._socket = transport._io_reader, transport._io_writer.transport
        early = bytes(reader._buffer)
        reader._buffer.clear()
        self.parser.begin(reader.feed_data)
        self.parser.read(early)
        if not self._socket.is_closing():
            protocol = self._socket.get_protocol()
            protocol.data_received = self.parser.read
            self._socket.set_protocol(protocol)
        await super()._read_loop()
