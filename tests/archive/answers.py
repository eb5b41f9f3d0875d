"""Every question that a venue answers about its past, and a venue with a past to ask about."""

import asyncio
from datetime import timedelta

import duckdb
import redis

from kaisho import Client
from kaisho.v1 import (
    keys_pb2,
    ledger_pb2,
    market_data_pb2,
    operator_pb2,
    records_pb2,
    trading_pb2,
)
from kaisho_domain import times
from kaisho_local import store
from kaisho_runtime.live.history.marker import decoded
from kaisho_runtime.live.log.archive_progress import ProgressNote
from kaisho_runtime.live.log.stream import Log

START_NS = times.parse_instant("2026-03-02T22:00:00Z")
ROUNDS = 12
SYMBOLS = ("AAA", "BBB")
# Nearly every record is a segment, and snapshots are frequent, so that little stays in NATS or Redis.
EAGER = {"archive_segment_bytes": "4096", "archive_interval_ms": "200", "snapshot_work_ms": "5"}
COUNT_FILLS = """
SELECT count(*), count(DISTINCT sequence) FROM 'kaisho-data/archive/history/fills/*/*.parquet' WHERE account = 'bob'
"""


def open_market(client):
    for symbol in SYMBOLS:
        client.add_instrument(symbol, base=symbol, quote="USD", tick="0.01", lot="0.5")
    for account in ("ann", "bob", "quiet"):
        client.open_account(account)
        for asset in ("USD", *SYMBOLS):
            client.deposit(account, asset, 1_000_000)
    client.place("quiet", "buy", 1, "AAA", price="1.25", client_order_id="patient")


def trade(client, rounds):
    """Each round is half an hour, so midnight passes. `patient` and the first trade are changed long afterwards."""
    for number in rounds:
        for symbol in SYMBOLS:
            client.place("ann", "sell", "2.5", symbol, price=f"100.{number:02d}", client_order_id=f"{symbol}{number}")
            client.place("bob", "buy", "1.5", symbol, price=101)
        if number == 9:
            client.amend("quiet", "patient", price="1.5")
            client.call(operator_pb2.CancelTradesRequest(symbol="AAA", trade_id=1, reason="In error."))
        if number == 10:
            client.cancel("quiet", "patient")
        client.advance(timedelta(minutes=30))


def at(round_number):
    return START_NS + round_number * 30 * times.MINUTE


def questions():
    period = {"since_time_ns": at(3), "until_time_ns": at(7)}
    for more in ({}, {"page_size": 19, "newest_first": True}, period | {"page_size": 7}, period):
        yield market_data_pb2.ListTradesRequest(symbol="AAA", **more)
        yield market_data_pb2.ListCandlesRequest(symbol="AAA", interval="1h", **more)
        for kind in (
            trading_pb2.ListFillsRequest,
            trading_pb2.ListOrderHistoryRequest,
            ledger_pb2.ListLedgerLinesRequest,
        ):
            yield kind(account="ann", **more)
            yield kind(account="bob", symbol="BBB", **more)
    yield keys_pb2.ListOperatorActionsRequest(until_time_ns=at(ROUNDS))
    yield records_pb2.ListOrderEventsRequest(order_id=2)
    yield records_pb2.ListOrderEventsRequest(account="quiet", client_order_id="patient")
    for number in (0, 5, 9, ROUNDS):
        yield records_pb2.ListPastBookRequest(symbol="AAA", time_ns=at(number))
    for wanted in ({}, period, {"account": "quiet"}, {"symbol": "BBB", "member": "ann", **period}):
        yield records_pb2.ListOrderRecordsRequest(filter=wanted, page_size=40)
    for wanted in ({}, {"symbol": "BBB", "account": "bob", **period}):
        yield records_pb2.ListTransactionReportsRequest(filter=wanted)


def name_of(request):
    return f"{type(request).__name__} {request}"


def answers(venue):
    with (
        Client(venue.address, venue.keys["operator"]) as client,
        Client(venue.address, venue.keys["compliance"]) as staff,
    ):
        found = {
            name_of(each): (staff if each.DESCRIPTOR.file is records_pb2.DESCRIPTOR else client).items(each)
            for each in questions()
        }
        found["all reports"] = everyone = reports(client, "", 0)
        found["a quiet account's reports"] = reports(client, "quiet", 0)
        found["reports from the middle"] = reports(client, "ann", everyone[len(everyone) // 2].sequence)
    assert [name for name, answer in found.items() if not answer] == []
    return found


def reports(client, account, after):
    """As far as the log goes now."""
    with client.stream(trading_pb2.StreamExecutionReportsRequest(account=account)) as now:
        end = next(iter(now)).sequence
    found = []
    with client.stream(trading_pb2.StreamExecutionReportsRequest(account=account, after_sequence=after)) as stream:
        for response in stream:
            found += response.reports
            if response.sequence >= end:
                return found


def trimmed(venue, log):
    return store.run(venue.nats.url, lambda client: Log(client, log).extent())[0]


def progress(venue, log):
    return store.run(venue.nats.url, lambda client: ProgressNote(client, log).read())


def is_archived(venue):
    async def check(client):
        for log in venue.logs:
            noted = await ProgressNote(client, log).read()
            if noted.salvaging or noted.position < await Log(client, log).head():
                return False
        return True

    async def soon(client):
        """Connecting anew for each look would take the processor from the archive."""
        for _ in range(20):
            if await check(client):
                return True
            await asyncio.sleep(0.1)
        return False

    return store.run(venue.nats.url, soon)


def connect_redis(venue):
    return redis.Redis.from_url(venue.redis.url, protocol=2)


def floor(venue, log):
    with connect_redis(venue) as connection:
        marker = decoded(connection.get(f"kaisho:{log}:marker"))
    return marker.floor if marker else 0


def sql(archive, query):
    with duckdb.connect() as connection:
        return connection.sql(query.replace("kaisho-data/archive", str(archive))).fetchall()
