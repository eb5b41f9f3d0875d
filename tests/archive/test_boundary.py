"""A venue gives the same answers about its past before that is archived and after."""

import json
import re
import shutil
import sys
from contextlib import closing, contextmanager
from decimal import Decimal
from pathlib import Path

import boto3
import pytest

from archive import answers as past
from kaisho import Client
from kaisho.errors import CallFailed
from kaisho.v1 import records_pb2, trading_pb2
from kaisho_cli.main import main
from kaisho_local import LocalVenue
from kaisho_local.children import Children
from kaisho_local.folder import DataFolder
from kaisho_local.ports import Ports, is_open
from kaisho_rulebook.loading import load

pytestmark = pytest.mark.live


@contextmanager
def running(data, **more):
    with (
        LocalVenue(None, data, manual_clock=None, shards=None, options=past.EAGER, **more) as venue,
        Client(venue.address, venue.keys["operator"], retry_s=0) as client,
    ):
        yield venue, client


def compliance(venue):
    return Client(venue.address, venue.keys["compliance"], retry_s=0)


def answers(venue):
    return past.answers(venue)


@pytest.fixture(scope="module")
def unarchived(tmp_path_factory):
    """A stopped venue whose archive has never run, and the answers that it gave."""
    data = tmp_path_factory.mktemp("unarchived") / "data"
    with LocalVenue(load("basic"), data, True, past.START_NS, shards=2, options=past.EAGER) as venue:
        venue.kill("archive")
        with Client(venue.address, venue.keys["operator"]) as client:
            past.open_market(client)
            past.trade(client, range(past.ROUNDS))
        assert not past.trimmed(venue, "risk") and not past.floor(venue, "risk")
        return data, answers(venue)


@pytest.fixture(scope="module")
def archived(unarchived, tmp_path_factory):
    data = shutil.copytree(unarchived[0], tmp_path_factory.mktemp("archived") / "data")
    assert main(["archive", "--data", str(data)]) == 0
    return data


def verified(capsys, data, *flags):
    capsys.readouterr()
    main(["verify", "--data", str(data), "--json", *flags])
    return json.loads(capsys.readouterr().out)


def test_the_venue_archives_by_itself_and_answers_the_same_even_with_redis_and_the_catalog_wiped(unarchived, tmp_path):
    with running(shutil.copytree(unarchived[0], tmp_path / "data")) as (venue, client):
        venue.children.wait_until(lambda: past.is_archived(venue), "the archive")
        venue.children.wait_until(lambda: past.trimmed(venue, "risk") and past.floor(venue, "settlement"), "trimming")
        assert answers(venue) == unarchived[1]
        venue.kill("archive")
        shutil.rmtree(venue.folder.catalog)
        with past.connect_redis(venue) as connection:
            connection.flushall()
        venue.start("archive")
        assert answers(venue) == unarchived[1]
        before = client.fills("ann")
        past.trade(client, [past.ROUNDS])
        assert client.fills("ann")[: len(before)] == before
        assert client.fills("ann", since=past.at(past.ROUNDS)) == client.fills("ann")[len(before) :] != []


def test_narrowing_keeps_just_the_rows_of_that_symbol_and_period(unarchived):
    def fills(**fields):
        return unarchived[1][past.name_of(trading_pb2.ListFillsRequest(**fields))]

    period = {"since_time_ns": past.at(3), "until_time_ns": past.at(7)}
    within = [each for each in fills(account="ann") if past.at(3) <= each.time_ns < past.at(7)]
    assert fills(account="ann", **period) == within
    assert {each.time_ns for each in within} == {past.at(number) for number in range(3, 7)}
    assert {each.symbol for each in fills(account="bob", symbol="BBB")} == {"BBB"}


def test_a_backup_carries_the_archive_and_verify_replays_it_from_the_first_record(
    unarchived, archived, tmp_path, capsys
):
    assert main(["backup", str(tmp_path / "all.zip"), "--data", str(archived)]) == 0
    assert main(["restore", str(tmp_path / "all.zip"), "--data", str(tmp_path / "data")]) == 0
    whole, findings = verified(capsys, unarchived[0]), verified(capsys, tmp_path / "data")
    assert findings["ok"] and findings["archive_files"] and any(log["archived"] for log in findings["logs"])
    assert [log["replayed"] for log in findings["logs"]] == [log["records"] for log in whole["logs"]]
    with running(tmp_path / "data") as (venue, _):
        assert answers(venue) == unarchived[1]


@pytest.mark.parametrize("files", ["logs/risk/*/*", "history/fills/*/*", "checkpoints/risk/*", "index/risk/*"])
def test_verify_finds_a_flipped_bit_in_any_file_of_the_archive(archived, files, tmp_path, capsys):
    data = shutil.copytree(archived, tmp_path / "data")
    file = min((data / "archive").glob(files))
    contents = bytearray(file.read_bytes())
    contents[len(contents) // 3] ^= 1
    file.write_bytes(contents)
    assert any(file.name in problem for problem in verified(capsys, data)["problems"])
    assert main(["backup", str(tmp_path / "bad.zip"), "--data", str(data)]) == 2


def test_the_queries_in_the_docs_run_in_duckdb_and_are_exact(unarchived, archived):
    page = (Path(__file__).parents[2] / "docs/archive.md").read_text()
    turnover, latest, chain = (
        past.sql(archived / "archive", each) for each in re.findall(r"```sql\n(.*?)```", page, re.S)
    )
    expected = {}
    for each in unarchived[1][past.name_of(trading_pb2.ListFillsRequest(account="ann"))]:
        quantity = Decimal(each.fill.quantity) * (-1 if each.fill.cancelled else 1)
        key = (past.times.local(each.time_ns).date(), each.symbol)
        expected[key] = expected.get(key, 0) + quantity * Decimal(each.fill.price)
    assert len(expected) == 4
    assert {(day, symbol): value for day, symbol, value in turnover} == expected
    assert [row[:2] for row in latest] == [("AAA", 1)]
    assert chain == [(0,)]


def test_while_the_archive_is_away_trading_goes_on_and_nothing_leaves_nats_or_redis(archived, tmp_path):
    with running(shutil.copytree(archived, tmp_path / "data")) as (venue, client):
        venue.children.wait_until(lambda: past.is_archived(venue), "the archive")
        before, noted = client.fills("bob"), past.progress(venue, "risk").position
        venue.folder.archive.rename(tmp_path / "away")
        past.trade(client, range(20, 26))
        venue.children.wait_until(
            lambda: "risk log cannot be archived" in venue.children.output("archive"), "a warning"
        )
        assert (
            past.progress(venue, "risk").position
            == noted
            >= max(past.trimmed(venue, "risk"), past.floor(venue, "risk"))
        )
        assert len(client.call(trading_pb2.ListFillsRequest(account="bob", newest_first=True, page_size=5)).fills) == 5
        with compliance(venue) as reader, pytest.raises(CallFailed, match="archive"):
            reader.items(records_pb2.ListOrderEventsRequest(order_id=2))
        (tmp_path / "away").rename(venue.folder.archive)
        venue.children.wait_until(lambda: past.is_archived(venue), "the archive")
        assert client.fills("bob")[: len(before)] == before
        assert past.sql(venue.folder.archive, past.COUNT_FILLS) == [(len(client.fills("bob")),) * 2]


def test_another_venues_archive_is_refused_and_left_as_it_is(archived, tmp_path, capsys):
    with LocalVenue(load("basic"), tmp_path / "other", True, past.START_NS) as venue:
        venue.kill("archive")
    files = sorted((archived / "archive").rglob("*"))
    assert main(["archive", "--data", str(tmp_path / "other"), "--archive", str(archived / "archive")]) == 2
    assert "holds another" in capsys.readouterr().err
    assert sorted((archived / "archive").rglob("*")) == files


def test_a_lost_archive_can_be_begun_anew_from_what_nats_holds(archived, tmp_path, capsys):
    data = shutil.copytree(archived, tmp_path / "data")
    assert main(["archive", "--data", str(data), "--begin-anew"]) == 2
    shutil.rmtree(data / "archive")
    assert main(["archive", "--data", str(data)]) == 2
    assert main(["archive", "--data", str(data), "--begin-anew"]) == 0
    with running(data) as (venue, client), compliance(venue) as reader:
        past.trade(client, [30])
        venue.children.wait_until(lambda: past.is_archived(venue), "the archive")
        new = reader.items(records_pb2.ListTransactionReportsRequest(filter={"since_time_ns": past.at(past.ROUNDS)}))
        assert {(each.account, each.price_currency) for each in new} == {("ann", "USD"), ("bob", "USD")}
    assert verified(capsys, data)["ok"]


@pytest.fixture
def bucket(tmp_path):
    port = Ports().any()
    with DataFolder(tmp_path / "s3") as folder, closing(Children(folder)) as children:
        children.add("s3", [sys.executable, "-m", "moto.server", "--host", "127.0.0.1", "--port", str(port)])
        children.wait_until(lambda: is_open(f"127.0.0.1:{port}"), "the S3 server")
        boto3.client("s3", "us-east-1", endpoint_url=f"http://127.0.0.1:{port}").create_bucket(Bucket="venue")
        yield f"s3://venue/{{}}?endpoint_override=127.0.0.1:{port}&scheme=http&region=us-east-1"


def test_a_bucket_serves_as_well_as_a_folder(unarchived, archived, bucket, tmp_path, capsys):
    assert main(["backup", str(tmp_path / "all.zip"), "--data", str(archived)]) == 0
    restore = ["restore", str(tmp_path / "all.zip"), "--archive", bucket.format("old")]
    assert main([*restore, "--data", str(tmp_path / "data")]) == 0
    assert main([*restore, "--data", str(tmp_path / "again")]) == 2
    with running(tmp_path / "data") as (venue, client):
        fills = trading_pb2.ListFillsRequest(account="ann")
        life = records_pb2.ListOrderEventsRequest(account="quiet", client_order_id="patient")
        with compliance(venue) as staff:
            assert [client.items(fills), staff.items(life)] == [
                unarchived[1][past.name_of(each)] for each in (fills, life)
            ]
        past.trade(client, [past.ROUNDS])
        venue.children.wait_until(lambda: past.is_archived(venue), "the archive")
        with past.connect_redis(venue) as connection:
            connection.flushall()
        assert sum(each.fill.quantity for each in client.fills("bob", since=past.at(past.ROUNDS))) == 3
    assert not (tmp_path / "data/archive").exists()
    findings = verified(capsys, tmp_path / "data")
    assert findings["ok"] and findings["archive_files"]


@pytest.mark.parametrize(
    ("url", "words"),
    [("gs://bucket", "s3://BUCKET"), ("s3://key:secret@bucket", "AWS_"), ("s3://bucket?endpoint=x", "'endpoint'")],
)
def test_a_faulty_url_is_refused_before_anything_starts(url, words, tmp_path, capsys):
    assert main(["up", "--data", str(tmp_path / "data"), "--archive", url]) == 2
    said = capsys.readouterr().err
    assert words in said and "secret" not in said
    assert not (tmp_path / "data").exists()
