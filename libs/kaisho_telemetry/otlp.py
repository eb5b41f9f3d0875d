"""The probe for when telemetry is on."""

import os
import secrets
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Final

from opentelemetry.exporter.otlp.proto.grpc.metric_exporter import OTLPMetricExporter
from opentelemetry.exporter.otlp.proto.grpc.trace_exporter import OTLPSpanExporter
from opentelemetry.sdk.metrics import AlwaysOffExemplarFilter, MeterProvider
from opentelemetry.sdk.metrics.export import PeriodicExportingMetricReader
from opentelemetry.sdk.resources import OTELResourceDetector, Resource
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor
from opentelemetry.trace import Span, StatusCode

from kaisho.internal.log_pb2 import Record
from kaisho.v1.venue_pb2 import ServiceStatus
from kaisho_telemetry.metrics import Metrics
from kaisho_telemetry.probe import CallProbe, Probe, StoreUsage
from kaisho_telemetry.traces import Traces, traceparent_of

# A collector that is down must not hold up a stop.
_EXPORT_TIMEOUT_S: Final = 2
# The alerts take a minute without an export for silence, and the SDK's own interval is a whole minute.
EXPORT_INTERVAL_MS: Final = 15_000


class OtlpProbe(Probe):
    enabled = True

    def __init__(self, log: str, traces: bool, metrics: bool) -> None:
        ours = {
            "service.name": f"kaisho-{log.partition('-')[0]}",
            "service.instance.id": f"{log}-{secrets.token_hex(4)}",
        }
        resource = Resource.create(ours).merge(OTELResourceDetector().detect())
        timeout_s = None if os.environ.get("OTEL_EXPORTER_OTLP_TIMEOUT") else _EXPORT_TIMEOUT_S
        self._tracers = TracerProvider(resource=resource, shutdown_on_exit=False)
        if traces:
            self._tracers.add_span_processor(BatchSpanProcessor(OTLPSpanExporter(timeout=timeout_s)))
        interval_ms = None if os.environ.get("OTEL_METRIC_EXPORT_INTERVAL") else EXPORT_INTERVAL_MS
        readers = [PeriodicExportingMetricReader(OTLPMetricExporter(timeout=timeout_s), interval_ms)] if metrics else []
        self._meters = MeterProvider(readers, resource, AlwaysOffExemplarFilter(), shutdown_on_exit=False)
        self._traces = Traces(self._tracers.get_tracer("kaisho"), log) if traces else None
        self._metrics = Metrics(self._meters.get_meter("kaisho"), log)
        self._sealed_s = 0.0

    def call(self, name: str, key_id: str, traceparent: str) -> CallProbe:
        # A call with no good key is counted but not traced, so that a stranger cannot fill the collector.
        span = self._traces.start_call(name, key_id, traceparent) if self._traces and key_id else None
        return _Call(name, self._metrics, span)

    def watch(self, statuses: Callable[[], Sequence[ServiceStatus]]) -> None:
        self._metrics.watch(statuses)

    def received(self, log: str, position: int, record: Record) -> None:
        if self._traces and record.traces:
            self._traces.received(log, position, record)

    def sealed(self, record: Record) -> None:
        self._sealed_s = time.perf_counter()
        if self._traces:
            self._traces.sealed(record)

    def committed(self, record: Record) -> None:
        self._metrics.count_record(record, time.perf_counter() - self._sealed_s)
        if self._traces:
            self._traces.committed()

    def projection_failed(self) -> None:
        self._metrics.count_projection_fault()

    def archived(self, log: str, backlog_bytes: int, failing: bool) -> None:
        self._metrics.note_archived(log, backlog_bytes, failing)

    def store_measured(self, store: str, server: str, usage: StoreUsage | None) -> None:
        self._metrics.note_store(store, server, usage)

    def close(self) -> None:
        self._tracers.shutdown()
        self._meters.shutdown()


class _Call(CallProbe):
    def __init__(self, name: str, metrics: Metrics, span: Span | None) -> None:
        self.trace = traceparent_of(span) if span else ""
        self._name = name
        self._metrics = metrics
        self._span = span
        self._started_s = time.perf_counter()

    def end(self, code: str, instructions: int = 0, refusals: Mapping[str, int] | None = None) -> None:
        self._metrics.count_call(self._name, code, time.perf_counter() - self._started_s, instructions, refusals or {})
        if self._span is not None:
            self._span.set_attributes(
                {"kaisho.code": code, "kaisho.instructions": instructions, "kaisho.refused_by": sorted(refusals or ())}
            )
            if code != "OK":
                self._span.set_status(StatusCode.ERROR)
            self._span.end()
