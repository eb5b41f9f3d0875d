"""The connection to NATS, and JetStream's request API."""

import asyncio
import json
import logging
from typing import Any, Final

import nats.errors
from nats.aio.client import Client

from kaisho_runtime.live.errors import Fatal
from kaisho_runtime.live.settings import Settings

REQUEST_TIMEOUT_S: Final = 2.0
RETRY_S: Final = 0.1
STREAM_NOT_FOUND: Final = 10059
MESSAGE_NOT_FOUND: Final = 10037
# A cluster that has no leader, or too few peers, for the moment.
_PASSING: Final = (10004, 10005, 10008, 10009, 10118)

_logger: Final = logging.getLogger(__name__)


class JetStreamError(Fatal):
    def __init__(self, what: str, error: dict[str, Any]) -> None:
        super().__init__(f"NATS refused {what}: {error.get('description')}.")
        self.code: int = error.get("err_code", 0)


async def connect(settings: Settings, name: str) -> Client:
    """Wait for NATS for as long as it takes, now and after any break. Only a refused login is fatal."""
    client = Client()
    refused: asyncio.Future[None] = asyncio.get_running_loop().create_future()
    last_complaint = ""

    async def complain(error: Exception) -> None:
        nonlocal last_complaint
        if "authorization violation" in str(error).lower() and not refused.done():
            refused.set_result(None)
        # A reader that has fallen behind drops what is pushed to it, and fetches it later.
        elif not isinstance(error, nats.errors.SlowConsumerError) and repr(error) != last_complaint:
            last_complaint = repr(error)
            _logger.warning("NATS is out of reach, and will be tried again: %s", str(error) or type(error).__name__)

    connecting = asyncio.ensure_future(
        client.connect(
            settings.nats_urls,
            name=name,
            error_cb=complain,
            max_reconnect_attempts=-1,
            reconnect_time_wait=RETRY_S,  # type: ignore[arg-type]
            ping_interval=5,
            max_outstanding_pings=3,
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
    return client


def is_passing(error: dict[str, Any]) -> bool:
    """Whether JetStream's error is one of an election or a shutdown, and so worth trying again."""
    return error.get("err_code") in _PASSING or any(word in error.get("description", "") for word in ("closed", "raft"))


async def pause(client: Client) -> None:
    """Wait before trying again."""
    if client.is_closed:
        raise Fatal(f"NATS closed the connection: {client.last_error}.")
    await asyncio.sleep(RETRY_S)


async def api(client: Client, subject: str, body: dict[str, Any] | None = None) -> dict[str, Any]:
    """Make a JetStream request that is safe to repeat, until it is answered."""
    payload = json.dumps(body).encode() if body else b""
    while True:
        try:
            reply = await client.request(f"$JS.API.{subject}", payload, timeout=REQUEST_TIMEOUT_S)
        except nats.errors.Error:
            await pause(client)
            continue
        answer: dict[str, Any] = json.loads(reply.data)
        if "error" not in answer:
            return answer
        if not is_passing(answer["error"]):
            raise JetStreamError(subject, answer["error"])
        await pause(client)


async def stream_info(client: Client, stream: str, body: dict[str, Any] | None = None) -> dict[str, Any] | None:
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


async def ensure_stream(client: Client, config: dict[str, Any]) -> None:
    """An existing stream is left as its operator has it."""
    if await stream_info(client, config["name"]) is None:
        await api(client, f"STREAM.CREATE.{config['name']}", config)
