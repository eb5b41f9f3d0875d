"""nats-py's client, with shorter ways for the two things that every order waits on: an append, and hearing of one.

The library passes each message through a queue and a task of its own in both directions, which on a quiet venue takes
longer than the cores do. This overrides two of its private methods, which is why its major version is pinned.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from itertools import count

import nats.errors
from nats.aio.client import Client
from nats.aio.subscription import Subscription

# Given a message's subject, its headers as they came, and its data.
Listener = Callable[[bytes, bytes, bytes], None]


class QuickClient(Client):
    def __init__(self) -> None:
        super().__init__()
        self._listeners: dict[int, Listener] = {}
        self._reply_prefix = ""
        self._replies: dict[bytes, asyncio.Future[bytes]] = {}
        self._numbers = count()

    async def listen(self, subject: str, listener: Listener) -> Subscription:
        """The listener is called as each message is parsed, so it must be quick."""
        subscription = await self.subscribe(subject)
        self._listeners[subscription._id] = listener
        return subscription

    async def stop_listening(self, subscription: Subscription) -> None:
        del self._listeners[subscription._id]
        if not self.is_closed:
            await subscription.unsubscribe()

    async def ask(self, subject: str, data: bytes, timeout_s: float, headers: dict[str, str] | None) -> bytes:
        """Like `request`, but it returns the reply's data."""
        if not self._reply_prefix:
            prefix = self.new_inbox()
            await self.listen(f"{prefix}.*", self._replied)
            self._reply_prefix = prefix
        inbox, loop = f"{self._reply_prefix}.{next(self._numbers)}", asyncio.get_running_loop()
        reply: asyncio.Future[bytes] = loop.create_future()
        self._replies[inbox.encode()] = reply
        try:
            await self.publish(subject, data, inbox, headers)
            async with asyncio.timeout(timeout_s):
                return await reply
        except TimeoutError:
            raise nats.errors.TimeoutError from None
        finally:
            del self._replies[inbox.encode()]

    def _replied(self, subject: bytes, headers: bytes, data: bytes) -> None:
        reply = self._replies.get(subject)
        if reply is not None and not reply.done():
            if headers.startswith(b"NATS/1.0 503"):
                reply.set_exception(nats.errors.NoRespondersError())
            else:
                reply.set_result(data)

    async def _process_msg(self, sid: int, subject: bytes, reply: bytes, data: bytes, headers: bytes) -> None:
        listener = self._listeners.get(sid)
        if listener is None:
            await super()._process_msg(sid, subject, reply, data, headers)
        else:
            listener(subject, headers or b"", data)

    async def _send_command(self, cmd: bytes) -> None:
        if self.is_connected and not self._pending and self._transport is not None:
            # A transport that has just closed refuses; the command then waits for the next, as any other does.
            with suppress(RuntimeError):
                self._transport.write(cmd)
                return
        await super()._send_command(cmd)
