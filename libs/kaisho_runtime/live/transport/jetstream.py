"""The connection to NATS, and JetStream's request API."""

import asyncio
import base64
import json
import logging
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Final

import nats.errors

from kaisho_runtime.live.process.errors import Fatal
from kaisho_runtime.live.process.settings import Settings
from kaisho_runtime.live.transport.nats_client import NatsClient
from kaisho_runtime.live.transport.nats_parser import TIMED_OUT
from kaisho_runtime.live.transport.nats_watchdog import Watchdog

# The "error" object of a JetStream reply.
Error = dict[str, Any]

REQUEST_TIMEOUT_S: Final = 2.0
RETRY_S: Final = 0.1
# A question that went to a lost server is never answered, so it is asked this often until the cluster has elected.
ASK_AGAIN_S: Final = 0.3
_LATEST_REPLY_S: Final = 10.0
_QUESTIONS: Final = ("STREAM.INFO", "STREAM.MSG.GET", "STREAM.NAMES")
STREAM_NOT_FOUND: Final = 10059
MESSAGE_NOT_FOUND: Final = 10037
# A cluster that has no leader, or too few peers, for the moment.
_TRANSIENT: Final = (10004, 10005, 10008, 10009, 10118)
# NATS does not answer a write that its disk refused.
SILENT: Final = {"description": "it is up, but does not answer the write"}
# After running out of space, NATS turns JetStream off.
_TURNED_OFF: Final = (10039, 10076)
_MAX_UNANSWERED_REQUESTS: Final = 300
DISK_ADVICE: Final = "Nothing false was acknowledged. If NATS's disk is full, make room and start NATS again."

_logger: Final = logging.getLogger(__name__)


class JetStreamError(Fatal):
    def __init__(self, what: str, error: Error) -> None:
        self.code: int = error.get("err_code", 0)
        advice = f" {DISK_ADVICE}" if self.code in _TURNED_OFF else ""
        super().__init__(f"NATS refused {what}: {error.get('description')}.{advice}")


async def connect(settings: Settings, name: str) -> NatsClient:
    """Wait for NATS for as long as it takes, now and after any break. Only a refused login is fatal."""
    client, urls = NatsClient(), settings.nats_urls
    watchdog = Watchdog(client, len(urls))
    # The services spread over the servers, and a standby does not begin on its leader's.
    first = (zlib.crc32(name.encode()) + settings.ordinal) % max(len(urls), 1)
    refused: asyncio.Future[None] = asyncio.get_running_loop().create_future()
    last_error = ""

    async def on_error(error: Exception) -> None:
        nonlocal last_error
        if "authorization violation" in str(error).lower() and not refused.done():
            refused.set_result(None)
        elif repr(error) != last_error:
            last_error = repr(error)
            _logger.warning("NATS is out of reach, and will be tried again: %s", str(error) or type(error).__name__)

    connecting = asyncio.ensure_future(
        client.connect(
            urls[first:] + urls[:first],
            name=name,
            error_cb=on_error,
            max_reconnect_attempts=-1,
            reconnect_time_wait=RETRY_S,
            # Taken in turn, so that the server that has just been left is the last to be tried.
            dont_randomize=True,
            connect_timeout=1 if len(urls) > 1 else 2,
            ping_interval=watchdog.interval_s,
            max_outstanding_pings=2 * Watchdog.MAX_MISSES,
        )
    )
    try:
        await asyncio.wait([connecting, refused], return_when=asyncio.FIRST_COMPLETED)
        if not connecting.done():
            raise Fatal("NATS refused the login in KAISHO_NATS_URL.")
        connecting.result()
    except nats.errors.Error as error:
        raise Fatal(f"Cannot use KAISHO_NATS_URL: {error}.") from None
    finally:
        connecting.cancel()
    watchdog.start()
    return client


async def check_jetstream(client: NatsClient) -> None:
    """Fail at once if JetStream does not answer. A command-line tool must not wait as a service does."""
    try:
        answer = json.loads((await client.request("$JS.API.INFO", timeout=REQUEST_TIMEOUT_S)).data)
    except nats.errors.Error:
        raise Fatal(
            "JetStream does not answer this login. Give the services' login, not the public one. "
            "If it is that, the cluster may be electing a leader, so try again."
        ) from None
    if "error" in answer:
        raise JetStreamError("this login", answer["error"])


def is_transient(error: Error) -> bool:
    """Whether JetStream's error is one of an election or a shutdown, and so worth trying again."""
    return error.get("err_code") in _TRANSIENT or any(
        word in error.get("description", "") for word in ("closed", "raft")
    )


async def pause(client: NatsClient) -> None:
    """Wait before trying again."""
    if client.is_closed:
        raise Fatal(f"NATS closed the connection: {client.last_error}.")
    await asyncio.sleep(RETRY_S)


async def api(client: NatsClient, subject: str, body: dict[str, Any] | None = None) -> dict[str, Any]:
    """Make a JetStream request that is safe to repeat, until it is answered."""
    payload = json.dumps(body).encode() if body else b""
    repeat_s = ASK_AGAIN_S if subject.startswith(_QUESTIONS) else REQUEST_TIMEOUT_S
    unanswered = 0
    while True:
        if reply := await _first_reply(client, f"$JS.API.{subject}", payload, repeat_s):
            answer: dict[str, Any] = json.loads(reply)
            if "error" not in answer:
                return answer
            if not is_transient(answer["error"]):
                raise JetStreamError(subject, answer["error"])
        elif (unanswered := unanswered + 1) > _MAX_UNANSWERED_REQUESTS:
            raise Fatal(f"NATS is up, but JetStream is off. {DISK_ADVICE}")
        await pause(client)


async def _first_reply(client: NatsClient, subject: str, payload: bytes, repeat_s: float) -> bytes:
    """Empty if nothing listens to the subject. A slow reply counts although the request has been repeated."""
    replies: asyncio.Queue[bytes] = asyncio.Queue()

    def receive(status: bytes, reply: bytes) -> bool:
        if status != TIMED_OUT:
            replies.put_nowait(reply)
        return False

    while True:
        if not client.is_connected:
            await pause(client)
            continue
        client.ask(subject, payload, "", receive, _LATEST_REPLY_S)
        with suppress(TimeoutError):
            async with asyncio.timeout(repeat_s):
                return await replies.get()


def store_then(client: NatsClient, subject: str, data: bytes, headers: str, done: Callable[[Error], None]) -> None:
    """Publish to a stream once, and pass on the error: empty if it is stored, SILENT if NATS said nothing."""
    if len(data) > client.max_payload:
        raise Fatal("NATS must allow messages of 1 MiB; raise its max_payload.")
    reconnects = client.stats["reconnects"]

    def receive(status: bytes, reply: bytes) -> bool:
        if reply:
            done({} if reply.startswith(b'{"stream"') and b'"error"' not in reply else _error_in(reply))
        elif status == TIMED_OUT and client.is_connected and client.stats["reconnects"] == reconnects:
            done(SILENT)
        else:
            done({"err_code": _TRANSIENT[0]})
        return False

    client.ask(subject, data, headers, receive, REQUEST_TIMEOUT_S)


def _error_in(reply: bytes) -> Error:
    try:
        answer = json.loads(reply)
        return {} if "stream" in answer and "error" not in answer else dict(answer["error"])
    except (ValueError, TypeError, KeyError):
        return {"description": "its answer is not JetStream's"}


async def store(client: NatsClient, subject: str, data: bytes, headers: str = "") -> Error:
    errors: asyncio.Queue[Error] = asyncio.Queue()
    store_then(client, subject, data, headers, errors.put_nowait)
    return await errors.get()


async def stream_info(client: NatsClient, stream: str, body: dict[str, Any] | None = None) -> dict[str, Any] | None:
    """As the stream's leader sees it. None if there is no such stream."""
    while True:
        try:
            info = await api(client, f"STREAM.INFO.{stream}", body)
        except JetStreamError as error:
            if error.code == STREAM_NOT_FOUND:
                return None
            raise
        # While a cluster elects, a replica that is behind may answer.
        if "name" not in info.get("cluster", {}) or info["cluster"].get("leader"):
            return info
        await pause(client)


async def ensure_stream(client: NatsClient, config: dict[str, Any]) -> None:
    """An existing stream is left as its operator has it."""
    if await stream_info(client, config["name"]) is None:
        await api(client, f"STREAM.CREATE.{config['name']}", config)


async def ensure_table(client: NatsClient, stream: str, subjects: str, replicas: int) -> None:
    """A stream that keeps only the latest message of each subject."""
    config = {"subjects": [subjects], "max_msgs_per_subject": 1, "storage": "file", "num_replicas": replicas}
    await ensure_stream(client, {"name": stream, **config})


async def latest(client: NatsClient, stream: str, subject: str) -> tuple[int, bytes]:
    """The sequence and data of a subject's last message, from the stream's leader. The sequence is 0 if it has none."""
    try:
        found = (await api(client, f"STREAM.MSG.GET.{stream}", {"last_by_subj": subject}))["message"]
    except JetStreamError as error:
        if error.code in (MESSAGE_NOT_FOUND, STREAM_NOT_FOUND):
            return 0, b""
        raise
    return found["seq"], base64.b64decode(found.get("data", ""))
