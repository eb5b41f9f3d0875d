"""A process that reports how full NATS and Redis are: python -m kaisho_telemetry.store_monitor.

It is apart from the services and the archive, because the stores fill up just when one of those has stopped.
"""

import asyncio
import json
import logging
import sys
import urllib.request
from collections.abc import Callable
from functools import partial
from http.client import HTTPException
from typing import Any, Final

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

import kaisho_telemetry
from kaisho_domain.refusals import Malformed
from kaisho_runtime.live.process import runner
from kaisho_runtime.live.process.settings import Settings
from kaisho_telemetry.probe import Probe, StoreUsage

_INTERVAL_S: Final = 5
_TIMEOUT_S: Final = 3

_logger: Final = logging.getLogger(__name__)


async def serve(settings: Settings) -> None:
    """Run until cancelled."""
    kaisho_telemetry.configure_logging("monitor")
    servers: dict[tuple[str, str], Callable[[], StoreUsage]] = {
        ("nats", address): partial(_nats_usage, address) for address in settings.addresses("nats_monitor")
    }
    client = _redis_client(settings.redis_url)
    servers["redis", client.get_connection_kwargs().get("host", "")] = partial(_redis_usage, client)
    probe = kaisho_telemetry.start("monitor")
    try:
        if probe.enabled:
            await asyncio.gather(*(_watch(probe, *name, measure) for name, measure in servers.items()))
        else:
            _logger.info("There is nothing to do, as OTEL_EXPORTER_OTLP_ENDPOINT is not set.")
            await asyncio.Event().wait()
    finally:
        probe.close()


async def _watch(probe: Probe, store: str, server: str, measure: Callable[[], StoreUsage]) -> None:
    answered = True
    while True:
        usage = None
        try:
            usage = await asyncio.to_thread(measure)
        except (OSError, HTTPException, ValueError, redis.RedisError) as error:
            if answered:
                _logger.warning("Cannot tell how full %s is at %s: %s", store, server, error)
        answered = usage is not None
        probe.store_measured(store, server, usage)
        await asyncio.sleep(_INTERVAL_S)


def _nats_usage(address: str) -> StoreUsage:
    """From the monitoring port, since JetStream's API tells an account nothing of the server's own limit."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://{address}/jsz", timeout=_TIMEOUT_S) as answer:
        report = json.load(answer)
    if report.get("disabled") or "config" not in report:
        raise ValueError("JetStream is off.")
    return StoreUsage(report["storage"], report["config"]["max_storage"])


def _redis_client(url: str) -> Any:
    try:
        return redis.Redis.from_url(
            url, protocol=2, socket_timeout=_TIMEOUT_S, socket_connect_timeout=_TIMEOUT_S, retry=Retry(NoBackoff(), 0)
        )
    except ValueError as error:
        raise Malformed(f"Cannot use KAISHO_REDIS_URL: {error}.") from None


def _redis_usage(client: Any) -> StoreUsage:
    memory = client.info("memory")
    return StoreUsage(memory["used_memory"], memory["maxmemory"])


if __name__ == "__main__":
    sys.exit(runner.run("monitor", partial(serve, Settings())))
