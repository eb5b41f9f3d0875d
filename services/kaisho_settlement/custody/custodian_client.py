"""The client that sends the core's instructions to the custodian, and records its answers in the core.

It remembers nothing. Each round starts from what the core has durably recorded, and every call can be repeated, so it
does not matter where a round is cut off.
"""

import asyncio
import contextlib
import logging
from pathlib import Path
from typing import Any, Final

import grpc

from kaisho.custodian.v1 import custodian_pb2, custodian_pb2_grpc
from kaisho.internal.courier_pb2 import GetErrandsRequest, GetErrandsResponse, RecordAnswersRequest
from kaisho_domain.refusals import Malformed
from kaisho_runtime.live.transport.network import is_loopback
from kaisho_runtime.logged import Logged
from kaisho_runtime.service import Host
from kaisho_settlement.custody.records import Instruction

CALL_TIMEOUT_S: Final = 5.0
FIRST_RETRY_S: Final = 0.1
LONGEST_RETRY_S: Final = 5.0
# How often an idle venue looks for transfers that it never asked for.
IDLE_ROUND_S: Final = 60.0

_CHANNEL_OPTIONS: Final = (
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.max_receive_message_length", 512 << 10),
    ("grpc.enable_http_proxy", 0),
)
_logger: Final = logging.getLogger(__name__)


async def send_instructions(host: Host) -> None:
    wakeup = asyncio.Event()

    def notice(logged: Logged) -> None:
        if not wakeup.is_set() and logged.events((Instruction,)):
            wakeup.set()

    host.on_commit(notice)
    address = host.option("custodian")
    if not address:
        await wakeup.wait()
        _logger.warning("Instructions are queueing, as KAISHO_CUSTODIAN names no custodian.")
        return
    async with _channel(address, host) as channel:
        client = _CustodianClient(host, channel)
        retry_s, unreachable = FIRST_RETRY_S, False
        while True:
            wakeup.clear()
            try:
                finished = await client.run_round()
                if unreachable:
                    _logger.info("The custodian at %s answers again.", address)
                unreachable = False
            except grpc.aio.AioRpcError as error:
                if not unreachable:
                    _logger.warning("The custodian at %s answered %s; instructions queue.", address, error.code().name)
                finished, unreachable = False, True
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(wakeup.wait(), IDLE_ROUND_S if finished else retry_s)
            retry_s = FIRST_RETRY_S if finished else min(2 * retry_s, LONGEST_RETRY_S)


def _channel(address: str, host: Host) -> grpc.aio.Channel:
    authority = host.option("custodian_authority")
    if not authority:
        if not is_loopback(address) and host.option("allow_plaintext").lower() not in ("1", "true", "yes"):
            raise Malformed(
                f"The custodian at {address} is on another machine. Set KAISHO_CUSTODIAN_AUTHORITY to a PEM file or "
                'to "system", or set KAISHO_ALLOW_PLAINTEXT.'
            )
        return grpc.aio.insecure_channel(address, _CHANNEL_OPTIONS)
    try:
        roots = None if authority == "system" else Path(authority).read_bytes()
    except OSError as error:
        raise Malformed(f"Cannot read KAISHO_CUSTODIAN_AUTHORITY, {authority}: {error.strerror}.") from None
    return grpc.aio.secure_channel(address, grpc.ssl_channel_credentials(roots), _CHANNEL_OPTIONS)


class _CustodianClient:
    def __init__(self, host: Host, channel: grpc.aio.Channel) -> None:
        self._host = host
        self._custodian = custodian_pb2_grpc.CustodianServiceStub(channel)  # type: ignore[no-untyped-call]
        token = host.option("custodian_token")
        self._options: dict[str, Any] = {
            "timeout": CALL_TIMEOUT_S,
            "metadata": (("authorization", f"Bearer {token}"),) if token else (),
        }

    async def run_round(self) -> bool:
        """Send each instruction once, then acknowledge and reconcile. Returns whether nothing was left undecided."""
        after, offered = 0, False
        while (work := await self._pending_work(after)).venue:
            if work.instructions:
                request = custodian_pb2.InstructRequest(venue=work.venue, instructions=work.instructions)
                outcomes = await self._custodian.Instruct(request, **self._options)
                if outcomes.confirmations or outcomes.rejections:
                    await self._host.call(RecordAnswersRequest(outcomes=outcomes))
                after, offered = work.instructions[-1].number, True
            if not (await self._reconcile(work) or work.instructions):
                break
        return not (offered and (await self._pending_work(0)).instructions)

    async def _pending_work(self, after: int) -> GetErrandsResponse:
        try:
            return GetErrandsResponse.FromString(await self._host.call(GetErrandsRequest(after_number=after)))
        except Malformed:
            # The rulebook in force has no external custodian.
            return GetErrandsResponse()

    async def _reconcile(self, work: GetErrandsResponse) -> bool:
        """Returns whether there was anything to record."""
        if work.to_acknowledge:
            told = custodian_pb2.AcknowledgeRequest(venue=work.venue, numbers=work.to_acknowledge)
            await self._custodian.Acknowledge(told, **self._options)
        asked = custodian_pb2.ListTransfersRequest(venue=work.venue, after_reference=work.reconciled_reference)
        statement = await self._custodian.ListTransfers(asked, **self._options)
        is_new = any(transfer.reference > work.reconciled_reference for transfer in statement.transfers)
        if not (is_new or work.to_acknowledge or (work.to_reconcile and not statement.more)):
            return False
        await self._host.call(
            RecordAnswersRequest(acknowledged=work.to_acknowledge, statement=statement, expected=work.to_reconcile)
        )
        return True
