import json
import logging
import os
import subprocess
import sys

import pytest
from opentelemetry.sdk.metrics import MeterProvider
from opentelemetry.sdk.metrics.export import InMemoryMetricReader

import kaisho_telemetry
from kaisho.internal.log_pb2 import Record
from kaisho_domain.events.faults import Contained
from kaisho_domain.events.risk import Notice, OrderReceived
from kaisho_domain.events.settlement import ReconciliationBreak
from kaisho_domain.orders import Terms
from kaisho_domain.refusals import Malformed
from kaisho_gateway.bootstrap_keys import new_secret
from kaisho_runtime import columns
from kaisho_telemetry import memory
from kaisho_telemetry.logs import JsonLines
from kaisho_telemetry.metrics import Metrics


@pytest.fixture(autouse=True)
def no_settings(monkeypatch):
    for name in [name for name in os.environ if name.startswith("OTEL_")]:
        monkeypatch.delenv(name)


def test_without_settings_opentelemetry_is_not_even_imported():
    program = (
        "import sys, kaisho_gateway.server, kaisho_runtime.live.host, kaisho_telemetry;"
        "print(kaisho_telemetry.start('risk').enabled, any('opentelemetry' in name for name in sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False False\n"


@pytest.mark.parametrize(
    "settings",
    [
        {"SERVICE_NAME": "x"},
        {"TRACES_EXPORTER": "otlp", "SDK_DISABLED": "TRUE"},
        {"EXPORTER_OTLP_ENDPOINT": "unused", "TRACES_EXPORTER": "none", "METRICS_EXPORTER": "none"},
    ],
)
def test_settings_that_ask_for_no_export_leave_it_off(monkeypatch, settings):
    for name, value in settings.items():
        monkeypatch.setenv(f"OTEL_{name}", value)
    assert not kaisho_telemetry.start("risk").enabled


def test_an_exporter_that_kaisho_lacks_is_named(monkeypatch):
    monkeypatch.setenv("OTEL_TRACES_EXPORTER", "zipkin")
    with pytest.raises(Malformed, match="'zipkin'; it can be otlp or none"):
        kaisho_telemetry.start("risk")


def test_forced_orders_notices_and_breaks_are_counted_from_a_record():
    reader, record = InMemoryMetricReader(), Record()
    provider = MeterProvider([reader])
    events = [
        *(OrderReceived(number, "a", Terms("o", "X", 1, 1), forced=number > 0) for number in range(3)),
        Notice("a", "margin_call", "M-1", "Pay."),
        ReconciliationBreak("entry", "C-2", "Off by one."),
        Contained("account", "a", "risk", "KeyError: 1", 0),
    ]
    record.events = columns.encode_mixed(events)
    Metrics(provider.get_meter("test"), "risk").count_record(record, 0.001)
    found = {
        (metric.name, *point.attributes.values()): getattr(point, "value", None)
        for metric in reader.get_metrics_data().resource_metrics[0].scope_metrics[0].metrics
        for point in metric.data.data_points
        if not metric.name.startswith("kaisho.memory")
    }
    assert found == {
        ("kaisho.append.duration", "risk"): None,
        ("kaisho.events", "risk", "OrderReceived"): 3,
        ("kaisho.events", "risk", "Notice"): 1,
        ("kaisho.events", "risk", "ReconciliationBreak"): 1,
        ("kaisho.notices", "margin_call", "M-1"): 1,
        ("kaisho.liquidation.orders",): 2,
        ("kaisho.reconciliation.breaks",): 1,
        ("kaisho.events", "risk", "Contained"): 1,
        ("kaisho.faults", "risk", "account"): 1,
        **{("kaisho.faults", "risk", kind): 0 for kind in ("instrument", "task", "command", "instruction", "event")},
        ("kaisho.faults", "risk", "projection"): 0,
    }


@pytest.mark.parametrize(("contents", "limit"), [("5368709120\n", 5 << 30), ("max\n", None), (None, None)])
def test_a_containers_memory_limit_is_read_from_its_cgroup(monkeypatch, tmp_path, contents, limit):
    monkeypatch.setattr(memory, "CGROUP_LIMIT", tmp_path / "memory.max")
    if contents:
        memory.CGROUP_LIMIT.write_text(contents)
    assert memory.limit_bytes() == limit


def test_a_log_line_is_one_json_object_with_credentials_blanked():
    secret = new_secret()
    try:
        raise ValueError(f"bad key {secret}")
    except ValueError:
        fields = {"exc_info": sys.exc_info(), "position": 7, "header": "Bearer abc"}
    record = logging.makeLogRecord({"msg": "Lost\n%s", "args": ("nats://venue:p@ss@nats:4222",), **fields})
    line = JsonLines("risk").format(record)
    found = json.loads(line)
    assert "\n" not in line and secret not in line
    assert (found["service"], found["position"], found["header"]) == ("risk", 7, "Bearer [hidden]")
    assert found["message"] == "Lost\nnats://[hidden]@nats:4222"
    assert found["exception"].endswith("bad key [hidden]")
