"""A venue of real processes exporting to a real OTLP receiver."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import promql_parser
import pytest
import yaml
from opentelemetry.proto.collector.metrics.v1 import metrics_service_pb2, metrics_service_pb2_grpc
from opentelemetry.proto.collector.trace.v1 import trace_service_pb2, trace_service_pb2_grpc

from gateway.raw_client import RawClient, batch, code_of, connect, order, wait_until
from kaisho_local import LocalVenue
from kaisho_rulebook.loading import load

pytestmark = pytest.mark.live

TRACE_ID, CLIENT_SPAN_ID = "ab" * 16, "cd" * 8
RULES = Path(__file__).parents[2] / "deploy/alerts/kaisho.rules.yaml"


class Receiver:
    def __init__(self):
        self.exports = []

    def Export(self, request, context):
        self.exports.append(request)
        if isinstance(request, trace_service_pb2.ExportTraceServiceRequest):
            return trace_service_pb2.ExportTraceServiceResponse()
        return metrics_service_pb2.ExportMetricsServiceResponse()

    def found(self, signal):
        """Each span or metric, with the name of the service that sent it."""
        for export in list(self.exports):
            for resource in getattr(export, f"resource_{signal}", ()):
                for scope in getattr(resource, f"scope_{signal}"):
                    for item in getattr(scope, signal):
                        yield attributes(resource.resource)["service.name"], item

    def paths(self, trace_id):
        """For each span, the services from the client down to it."""
        spans = {
            span.span_id.hex(): (name, span) for name, span in self.found("spans") if span.trace_id.hex() == trace_id
        }
        paths = []
        for span_id in spans:
            path = []
            while span_id in spans:
                service, span = spans[span_id]
                path.insert(0, service.removeprefix("kaisho-"))
                span_id = span.parent_span_id.hex()
            if span_id == CLIENT_SPAN_ID:
                paths.append(" ".join(path))
        return paths

    def latest(self, name, **labels):
        found = [point for _, metric in self.found("metrics") if metric.name == name for point in points(metric)]
        return next((point for point in reversed(found) if labels.items() <= attributes(point).items()), None)

    def value(self, name, **labels):
        point = self.latest(name, **labels)
        return point and (point.count if hasattr(point, "count") else point.as_int)


def attributes(holder):
    return {each.key: each.value.string_value for each in holder.attributes}


def points(metric):
    return getattr(metric, metric.WhichOneof("data")).data_points


@pytest.fixture(scope="module")
def receiver():
    receiver, server = Receiver(), grpc.server(ThreadPoolExecutor(2))
    trace_service_pb2_grpc.add_TraceServiceServicer_to_server(receiver, server)
    metrics_service_pb2_grpc.add_MetricsServiceServicer_to_server(receiver, server)
    receiver.port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    yield receiver
    server.stop(0)


@pytest.fixture(scope="module")
def venue(receiver):
    """It has made one traced trade in a batch with a refusal, sent 200 other batches, and turned a stranger away."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OTEL_EXPORTER_OTLP_ENDPOINT", f"http://127.0.0.1:{receiver.port}")
        patch.setenv("OTEL_BSP_SCHEDULE_DELAY", "100")
        patch.setenv("OTEL_METRIC_EXPORT_INTERVAL", "500")
        with LocalVenue(load("basic")) as venue, connect(venue.address) as channel:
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
    wait_until(lambda: "gateway risk matching risk settlement" in receiver.paths(TRACE_ID))
    wait_until(lambda: receiver.value("kaisho.events", log="matching-0", kind="Traded") == 201)
    assert max(len(path.split()) for path in receiver.paths(TRACE_ID)) == 5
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


def test_alert_rules_parse_and_use_only_series_and_labels_that_are_exported(venue, receiver):
    wait_until(lambda: receiver.latest("kaisho.service.up"))
    series = {}
    for _, metric in receiver.found("metrics"):
        name = metric.name.replace(".", "_") + {"s": "_seconds", "": ""}[metric.unit]
        endings = {"sum": ["_total"], "gauge": [""], "histogram": ["_count", "_bucket"]}[metric.WhichOneof("data")]
        series.update({name + ending: {*attributes(points(metric)[0]), "le"} for ending in endings})
    rules = yaml.safe_load(RULES.read_text(encoding="utf-8"))["groups"][0]["rules"]
    for rule in rules:
        promql_parser.parse(rule["expr"])
        [name] = set(re.findall(r"kaisho_\w+", rule["expr"]))
        grouped = ",".join(re.findall(r"by \((.*?)\)", rule["expr"]))
        labels = {*re.findall(r"\w+", grouped), *re.findall(r"(\w+)=~?\"", rule["expr"])}
        assert labels <= series[name], rule["alert"]


def test_a_dead_service_is_reported_and_logged_as_json_with_no_key_anywhere(venue, receiver):
    venue.kill("surveillance")
    wait_until(lambda: receiver.value("kaisho.service.up", log="surveillance") == 0)
    output = venue.children.output("gateway")
    lines = [json.loads(line) for line in output.splitlines()]
    assert any(line["level"] == "warning" and "Lost the surveillance service" in line["message"] for line in lines)
    sent = b"".join(export.SerializeToString() for export in list(receiver.exports))
    assert not any(secret in output or secret.encode() in sent for secret in venue.keys.values())
