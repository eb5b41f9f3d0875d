"""Rows come back from Parquet exactly as they went in."""

import random
import runpy
from collections import defaultdict
from pathlib import Path

import pytest
from google.protobuf.descriptor import FieldDescriptor

from kaisho.internal.archive_pb2 import Segment
from kaisho.internal.log_pb2 import Record
from kaisho_archive import segments, table_files
from kaisho_archive.message_columns import MessageColumns
from kaisho_archive.reader import ArchiveReader
from kaisho_archive.segment_writer import SegmentWriter
from kaisho_archive.storage import Storage
from kaisho_archive.table_files import ArchivedRow
from kaisho_domain import money
from kaisho_marketdata.history import TRADES
from kaisho_runtime import history
from kaisho_runtime.history import LAST_KEY, Span
from kaisho_runtime.live.log.chain import StoredRecord
from kaisho_runtime.logged import Logged
from kaisho_runtime.machine import digest
from kaisho_sim.assembly import all_services, service_named
from kaisho_surveillance.alerts import ALERTS
from support import stored_logs

ROOT = Path(__file__).parents[2]
TABLES = [table for service in all_services() for table in service.tables]
TEXTS = ("", "a", "売り", "=1+1", "a\0b", "../x", "1.50")


def drawn(table, chance, message=None):
    """Every field is at an end of its range, or empty."""
    message = table.message() if message is None else message
    for field in message.DESCRIPTOR.fields:
        if field.message_type and field.message_type.GetOptions().map_entry:
            getattr(message, field.name).update(dict.fromkeys(chance.sample(TEXTS, chance.randrange(2)), "1"))
        elif field.message_type:
            for _ in range(chance.randrange(3 if field.is_repeated else 2)):
                part = getattr(message, field.name)
                drawn(table, chance, part.add() if field.is_repeated else part).SetInParent()
        elif field.is_repeated:
            getattr(message, field.name).extend(value(table, field, chance) for _ in range(chance.randrange(3)))
        else:
            setattr(message, field.name, value(table, field, chance))
    return message


def value(table, field, chance):
    if field.name in table.decimals.split():
        return chance.choice(("", *map(money.text, (0, 1, -1, 10**9, 150_000_000, 10**38 - 1, 1 - 10**38))))
    if field.name in table.rates.split():
        return chance.choice(("", "0", "-0.000000000001", "100"))
    if field.enum_type:
        return chance.choice(field.enum_type.values).number
    most = 2**32 - 1 if field.type == FieldDescriptor.TYPE_UINT32 else LAST_KEY
    choices = {FieldDescriptor.TYPE_STRING: TEXTS, FieldDescriptor.TYPE_BOOL: (False, True)}
    return chance.choice(choices.get(field.type, (0, 1, most)))


def through_a_file(table, messages, folder):
    owner, storage = ("x",) * len(table.by), Storage(str(folder))
    rows = {(owner, key): ArchivedRow(1, 1, message) for key, message in enumerate(messages)}
    storage.write("rows.parquet", table_files.encoded(table, rows).contents)
    found = table_files.read(storage, "rows.parquet", range(len(rows)), Span(table, owner))
    return [table.message.FromString(encoded) for _, encoded in found]


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
def test_any_row_is_read_back_from_its_columns_alone(table, tmp_path):
    chance = random.Random(table.name)
    messages = [drawn(table, chance) for _ in range(40)]
    assert MessageColumns(table).columns(messages)[1] is False
    assert through_a_file(table, messages, tmp_path) == messages


@pytest.mark.parametrize("price", [money.text(10**38), "1.50", "-0", "0.000000001", "many"])
def test_an_amount_that_no_decimal_column_can_hold_is_kept_exactly_all_the_same(price, tmp_path):
    messages = [TRADES.message(price="1"), TRADES.message(price=price)]
    assert through_a_file(TRADES, messages, tmp_path) == messages


def test_the_page_of_tables_is_current():
    script = runpy.run_path(str(ROOT / "scripts/archive_tables.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "Run scripts/archive_tables.py."


@pytest.mark.parametrize(
    "backup", sorted(ROOT.glob("tests/stored/format-2/simulated/*.zip")), ids=lambda path: path.stem
)
def test_a_whole_venues_history_is_what_its_logs_project(backup, tmp_path):
    storage, recorders = Storage(str(tmp_path / "archive")), service_named("surveillance").recorders
    reader, expected = ArchiveReader(storage, tmp_path, all_services()), defaultdict(dict)
    for log, encoded in stored_logs.read(backup)[0].items():
        service, last = service_named(log.partition("-")[0]), Segment(log=log)
        new_recorder = recorders.get(service.name)
        records = [StoredRecord(at, digest(each), each, Record.FromString(each)) for at, each in encoded.items()]
        for start in range(0, len(records), 97):
            # A new writer each time must find its recorder's state in the archive.
            last = SegmentWriter(storage, service, new_recorder).write_records(last, records[start : start + 97])
        reader.catalog.refresh(log)
        recorder = new_recorder(b"") if new_recorder else None
        for logged in (Logged.of(log, each.position, each.record) for each in records):
            projected = [row for projection in service.projections for row in projection(logged)]
            for row in projected + (recorder.record(logged).rows if recorder else []):
                expected[row.table, row.owner][row.key] = row.message
    assert {"orders", "fills", "ledger_lines", "trades", "order_records"} <= {table.name for table, _ in expected}
    for (table, owner), rows in expected.items():
        assert MessageColumns(table).columns(list(rows.values()))[1] is False, table.name
        found = reader.first_rows(Span(table, owner), len(rows) + 1)
        assert [(key, table.message.FromString(message)) for key, message in found] == sorted(rows.items())


def test_any_span_of_rewritten_rows_is_the_latest_of_each_key(tmp_path, monkeypatch):
    monkeypatch.setattr(table_files, "_GROUP_ROWS", 4)
    chance, storage, latest, last = (
        random.Random(3),
        Storage(str(tmp_path / "archive")),
        {},
        Segment(log="surveillance"),
    )
    writer = SegmentWriter(storage, service_named("surveillance"), None)
    for number in range(40):
        keys = [*range(number * 3, number * 3 + 3), *chance.sample(range(number * 3 + 3), 3)]
        some = {
            key: ALERTS.message(
                time_ns=key, kind="ab"[key % 2], parties=[f"p{key % 7}"], case_id=key // 9, score=number
            )
            for key in keys
        }
        latest |= some
        last = writer.write_salvage(
            last, {ALERTS: {((), key): ArchivedRow(1, 1, each) for key, each in some.items()}}, 1
        )
    reader = ArchiveReader(storage, tmp_path, all_services())
    reader.catalog.refresh("surveillance")
    conditions = [("kind", "a"), ("parties", "p3"), ("case_id", "4")]
    for _ in range(60):
        first, last_key, since_ns, until_ns = (chance.choice((0, chance.randrange(130))) for _ in range(4))
        where, count = tuple(chance.sample(conditions, chance.randrange(3))), chance.choice((1, 5, 200))
        span = Span(
            ALERTS,
            (),
            first,
            last_key or LAST_KEY,
            chance.random() < 0.5,
            where,
            since_ns,
            until_ns,
            chance.choice((0, 20)),
        )
        wanted = {
            key: each.SerializeToString()
            for key, each in latest.items()
            if span.first <= key <= span.last and history.is_wanted(span, each)
        }
        assert reader.first_rows(span, count) == history.first_rows(span, wanted, count), span


@pytest.mark.parametrize("path", ["../x", "logs/../../x", "/etc/x", "logs//x", "other/x"])
def test_a_backup_cannot_name_a_file_outside_the_archive(path):
    assert not segments.is_archive_path(path)
