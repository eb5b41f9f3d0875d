"""A venue of real processes exporting to a real OTLP receiver."""

import json
import re
import sys

import promql_parser
import pytest

import kaisho_telemetry
from gateway.raw_client import RawClient, batch, code_of, connect, order, wait_until
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load
from kaisho_telemetry import memory
from kaisho_telemetry.probe import StoreUsage
from telemetry.alert_rules import rules
from telemetry.receiver import attributes, points, receiving

pytestmark = pytest.mark.live

TRACE_ID, CLIENT_SPAN_ID = "ab" * 16, "cd" * 8


@pytest.fixture(scope="module")
def receiver():
    with receiving() as receiver:
        yield receiver


@pytest.fixture(scope="module")
def unwritable(tmp_path_factory):
    """An archive's folder with a file in the way of its drafts, which stops even root."""
    folder = tmp_path_factory.mktemp("archive")
    (folder / "_drafts").touch()
    return folder


@pytest.fixture(scope="module")
def venue(receiver, unwritable):
    """It has made one traced trade in a batch with a refusal, sent 200 other batches, and turned a stranger away."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OTEL_EXPORTER_OTLP_ENDPOINT", receiver.endpoint)
        patch.setenv("OTEL_BSP_SCHEDULE_DELAY", "100")
        patch.setenv("OTEL_METRIC_EXPORT_INTERVAL", "500")
        local = LocalVenue(load("basic"), archive=str(unwritable), options={"archive_interval_ms": "500"})
        with local as venue, connect(venue.address) as channel:
            operator = RawClient(channel, venue.keys["operator"])
            operator.list_instrument()
            (buyer, _), (seller, _) = operator.new_member(), operator.new_member()
            orders = [order(buyer), order(seller, "sell"), order(buyer, quantity="1000000")]
            operator.call(batch(orders), traceparent=f"00-{TRACE_ID}-{CLIENT_SPAN_ID}-01")
            with operator.trading() as (send, results):
                for _ in range(200):
                    send(batch([order(buyer), order(seller, "sell")]))
                    next(results)
            code_of(lambda: RawClient(channel, "no-key").call(order(buyer)))
            yield venue


def test_a_sampled_order_is_one_trace_from_the_gateway_to_settlement_and_then_ends(venue, receiver):
    wait_until(lambda: "gateway risk matching risk settlement" in receiver.paths(TRACE_ID, CLIENT_SPAN_ID))
    wait_until(lambda: receiver.value("kaisho.events", log="matching-0", kind="Traded") == 201)
    assert max(len(path.split()) for path in receiver.paths(TRACE_ID, CLIENT_SPAN_ID)) == 5
    spans = [span for service, span in receiver.found("spans") if service == "kaisho-matching"]
    assert min(each.value.int_value for span in spans for each in span.attributes if each.key == "kaisho.events") > 0


def test_by_default_few_calls_are_traced(venue, receiver):
    wait_until(lambda: receiver.value("kaisho.instructions") == 403)
    assert 1 <= sum(span.name == "Trade" for _, span in receiver.found("spans")) < 25


def test_metrics_count_what_happened(venue, receiver):
    wait_until(lambda: receiver.value("kaisho.call.duration", call="PlaceOrder", code="UNAUTHENTICATED") == 1)
    assert receiver.value("kaisho.call.duration", call="Trade", code="OK") == 201
    assert receiver.value("kaisho.refusals", rule="C-4") == 1
    wait_until(lambda: receiver.value("kaisho.service.lag", log="settlement") == 0)
    assert receiver.value("kaisho.reconciliation.breaks") == receiver.value("kaisho.liquidation.orders") == 0


def test_an_archive_that_cannot_write_says_so_until_it_can(venue, receiver, unwritable):
    wait_until(lambda: receiver.value("kaisho.archive.failing", log="risk") == 1)
    wait_until(lambda: receiver.value("kaisho.archive.backlog", log="risk") > 10_000)
    (unwritable / "_drafts").unlink()
    wait_until(lambda: receiver.value("kaisho.archive.failing", log="risk") == 0)
    wait_until(lambda: receiver.value("kaisho.archive.backlog", log="risk") < 10_000)


def test_the_monitor_reports_a_store_that_answers_and_one_that_does_not(venue, receiver):
    away = f"127.0.0.1:{venue.ports.any()}"
    environment = venue.settings.replacing({"nats_monitor_addresses": away}).environment
    venue.children.add("monitor", [sys.executable, "-m", "kaisho_telemetry.store_monitor"], environment)
    wait_until(lambda: receiver.value("kaisho.store.up", store="nats", server=away) == 0)
    wait_until(lambda: receiver.value("kaisho.store.used", store="redis"))
    assert receiver.latest("kaisho.store.used", store="nats") is None


def test_alert_rules_use_only_series_and_labels_that_are_exported(venue, receiver, monkeypatch):
    """The names are made by OpenTelemetry's rules for Prometheus, since Debian builds Prometheus without OTLP."""
    # The tests have no container with a limit.
    monkeypatch.setattr(memory, "limit_bytes", lambda: 1 << 30)
    probe = kaisho_telemetry.start("risk")
    probe.store_measured("nats", "nats-0", StoreUsage(1, 2))
    probe.close()
    wait_until(lambda: receiver.latest("kaisho.service.up") and receiver.latest("kaisho.archive.failing"))
    series = {}
    for _, metric in receiver.found("metrics"):
        name = metric.name.replace(".", "_") + {"s": "_seconds", "By": "_bytes", "": ""}[metric.unit]
        endings = {"sum": ["_total"], "gauge": [""], "histogram": ["_count", "_bucket"]}[metric.WhichOneof("data")]
        series.update({name + ending: {*attributes(points(metric)[0]), "le"} for ending in endings})
    for rule in rules():
        promql_parser.parse(rule["expr"])
        grouped = ",".join(re.findall(r"by \((.*?)\)", rule["expr"]))
        labels = {*re.findall(r"\w+", grouped), *re.findall(r"(\w+)=~?\"", rule["expr"])}
        for name in re.findall(r"kaisho_\w+", rule["expr"]):
            assert labels <= series[name], rule["alert"]


def test_a_dead_service_is_reported_and_logged_as_json_with_no_key_anywhere(venue, receiver):
    venue.kill("surveillance")
    wait_until(lambda: receiver.value("kaisho.service.up", log="surveillance") == 0)
    output = venue.children.output("gateway")
    lines = [json.loads(line) for line in output.splitlines()]
    assert any(line["level"] == "warning" and "Lost the surveillance service" in line["message"] for line in lines)
    sent = b"".join(export.SerializeToString() for export in list(receiver.exports))
    assert not any(secret in output or secret.encode() in sent for secret in venue.keys.values())
