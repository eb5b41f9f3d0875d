"""An OTLP receiver that keeps what it is sent."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
from opentelemetry.proto.collector.metrics.v1 import metrics_service_pb2, metrics_service_pb2_grpc
from opentelemetry.proto.collector.trace.v1 import trace_service_pb2, trace_service_pb2_grpc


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

    def paths(self, trace_id, client_span_id):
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
            if span_id == client_span_id:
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


@contextmanager
def receiving():
    receiver, server = Receiver(), grpc.server(ThreadPoolExecutor(2))
    trace_service_pb2_grpc.add_TraceServiceServicer_to_server(receiver, server)
    metrics_service_pb2_grpc.add_MetricsServiceServicer_to_server(receiver, server)
    receiver.endpoint = f"http://127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    try:
        yield receiver
    finally:
        server.stop(0)
