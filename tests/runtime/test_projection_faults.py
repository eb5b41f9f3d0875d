"""A history projection that raises costs one record's rows, and pages the operator."""

from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
import redis
from opentelemetry.proto.collector.metrics.v1 import metrics_service_pb2, metrics_service_pb2_grpc

from runtime import toy

pytestmark = [pytest.mark.live, pytest.mark.compiled]


class Collector:
    """Keeps the latest value of `kaisho.faults` for each log and kind."""

    def __init__(self):
        self.faults = {}

    def Export(self, request, context):
        scopes = [scope for resource in request.resource_metrics for scope in resource.scope_metrics]
        for metric in (each for scope in scopes for each in scope.metrics if each.name == "kaisho.faults"):
            for point in metric.sum.data_points:
                labels = {each.key: each.value.string_value for each in point.attributes}
                self.faults[labels["log"], labels["kind"]] = point.as_int
        return metrics_service_pb2.ExportMetricsServiceResponse()


@pytest.fixture
def collector(monkeypatch):
    collector, server = Collector(), grpc.server(ThreadPoolExecutor(1))
    metrics_service_pb2_grpc.add_MetricsServiceServicer_to_server(collector, server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    monkeypatch.setenv("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT", f"http://127.0.0.1:{port}")
    monkeypatch.setenv("OTEL_METRIC_EXPORT_INTERVAL", "100")
    yield collector
    server.stop(None)


# A small record is projected by the projector's task, and a large one by a callback of the leader's.
@pytest.mark.parametrize("others_in_record", [1, 500])
def test_a_failed_projection_skips_one_records_rows_now_and_after_a_restart(harness, collector, others_in_record):
    def wait_for_faults(count):
        harness.children.wait_until(lambda: collector.faults.get(("risk", "projection")) == count, "the metric")

    harness.serve("risk")
    wait_for_faults(0)
    harness.submit(toy.deposit("before", 1))
    others = [toy.deposit(f"other {number}", 10) for number in range(others_in_record)]
    harness.submit(*others, toy.deposit("bad", 2, padding=toy.BREAKS_THE_PROJECTION))
    harness.submit(toy.deposit("after", 3))
    assert (harness.moves()[0], harness.total()) == ([1, 3], 6 + 10 * others_in_record)
    assert "history lacks the rows of record" in harness.children.output("risk")
    assert "Traceback" in harness.children.output("risk")
    wait_for_faults(1)

    # With Redis wiped, the restarted service must project the same record again, from the log.
    harness.kill("risk")
    collector.faults.clear()
    with redis.Redis.from_url(harness.redis.url, protocol=2) as connection:
        connection.flushall()
    harness.serve("risk")
    harness.submit(toy.deposit("restarted", 4))
    assert harness.moves()[0] == [1, 3, 4]
    assert "history lacks the rows of record" in harness.children.output("risk")
    wait_for_faults(1)
