"""A venue whose logs the first release had trimmed keeps all that remained, in its logs and in Redis.

The release wrote `first-release/`. It traded six rounds, restarted, ran `backup --trim`, and traded six more. The ZIP
is a backup of what was left, and the JSON has what Redis held and what the release answered at the end.
"""

import gzip
import json
from pathlib import Path

import pytest

from archive import answers as past
from kaisho import Client
from kaisho.errors import CallFailed
from kaisho.v1 import records_pb2
from kaisho_cli.main import main
from kaisho_local import LocalVenue
from kaisho_runtime.stored_types import message_type

pytestmark = pytest.mark.live

HERE = Path(__file__).parent / "first-release"
LEFT = json.loads(gzip.decompress((HERE / "trimmed.json.gz").read_bytes()))


def put_back_redis(venue):
    venue.children.stop(venue.logs)
    with past.connect_redis(venue) as connection:
        connection.flushall()
        for key, held in LEFT["redis"].items():
            if isinstance(held, str):
                # As after a crash of Redis, whose last save was before the trim.
                connection.set(key, "1 00" if "settlement" in key else held)
            else:
                connection.zadd(key, dict.fromkeys(map(bytes.fromhex, held), 0))
    for log in venue.logs:
        venue.start(log, wait=False)
    venue.wait_until_ready()


def assert_history_is_whole(client):
    for name, request, expected in LEFT["answers"]:
        found = client.items(message_type(name).FromString(bytes.fromhex(request)))
        # The upgrade adds operator actions, which are listed newest first.
        found = found[-len(expected) :] if "OperatorActions" in name else found
        assert found == [type(found[0]).FromString(bytes.fromhex(each)) for each in expected], name


def has_old_keys(venue):
    with past.connect_redis(venue) as connection:
        return bool(connection.keys("kaisho:*:rows:*"))


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    data = tmp_path_factory.mktemp("upgraded") / "data"
    assert main(["restore", str(HERE / "trimmed.zip"), "--data", str(data)]) == 0
    # The archive first looks at the venue once Redis is as the release left it.
    (data / "archive").touch()
    with (
        LocalVenue(
            None, data, manual_clock=None, shards=None, options=past.EAGER | {"snapshot_work_ms": "5000"}
        ) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
        Client(venue.address, venue.keys["compliance"]) as staff,
    ):
        put_back_redis(venue)
        assert_history_is_whole(client)
        (data / "archive").unlink()
        venue.children.wait_until(lambda: past.is_archived(venue) and not has_old_keys(venue), "the move")
        with past.connect_redis(venue) as connection:
            connection.flushall()
        yield venue, client, staff


def test_history_that_only_redis_had_outlives_redis_and_is_in_the_archive_once(upgraded):
    venue, client, _ = upgraded
    assert_history_is_whole(client)
    assert client.fills("bob")[0].time_ns == past.START_NS
    assert past.sql(venue.folder.archive, past.COUNT_FILLS) == [(len(client.fills("bob")),) * 2]
    assert main(["verify", "--data", str(venue.folder.path)]) == 0


def test_the_remaining_records_are_exported_with_the_terms_of_orders_from_before_the_trim(upgraded):
    records = upgraded[2].items(records_pb2.ListOrderRecordsRequest(filter={"account": "quiet"}))
    assert [(each.event, each.date_of_receipt, each.initial_quantity) for each in records] == [
        ("REME", "2026-03-02", "1"),
        ("CAME", "2026-03-02", "1"),
    ]
    events = upgraded[2].items(records_pb2.ListOrderEventsRequest(order_id=records[0].order_id))
    assert [each.event for each in events] == ["amended", "ended"]


def test_a_past_book_is_known_from_the_oldest_snapshot_on(upgraded):
    book = upgraded[2].items(records_pb2.ListPastBookRequest(symbol="BBB", time_ns=past.at(7)))
    # Eight rounds have offered 20 and taken 12.
    assert [(each.account, each.price, each.quantity) for each in book] == [
        ("ann", "100.04", "0.5"),
        *(("ann", f"100.0{number}", "2.5") for number in (5, 6, 7)),
    ]
    with pytest.raises(CallFailed, match="begins after"):
        upgraded[2].items(records_pb2.ListPastBookRequest(symbol="BBB", time_ns=past.at(2)))
