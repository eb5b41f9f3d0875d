"""Traces through batches: a record carries the sampled calls that led to it, and each reader adds a span to them."""

import os
import random
import time
from typing import Final

from opentelemetry.context import Context
from opentelemetry.trace import Span, SpanKind, Tracer, get_current_span
from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator

from kaisho.internal.log_pb2 import Record
from kaisho_runtime.column_bytes import ColumnView

# Of calls, unless OTEL_TRACES_SAMPLER chooses otherwise.
DEFAULT_SAMPLING: Final = 0.01
MAX_TRACES_PER_RECORD: Final = 32
_MAX_WAITING_RECORDS: Final = 1024
# Services read each other in a ring, so a trace passed on by all would never end. These are the hops of an order
# after risk has taken it: each passes the trace on, and any other reader's span is a leaf.
_ONWARD: Final = {(1, "matching"), (2, "risk")}

_PROPAGATOR: Final = TraceContextTextMapPropagator()


def traceparent_of(span: Span) -> str:
    context = span.get_span_context()
    return f"00-{context.trace_id:032x}-{context.span_id:016x}-01"


def _parent(traceparent: str) -> Context:
    return _PROPAGATOR.extract({"traceparent": traceparent}, Context())


class Traces:
    """An entry of `Record.traces` is "<hops so far> <traceparent>"."""

    def __init__(self, tracer: Tracer, log: str) -> None:
        self._tracer = tracer
        self._log = log
        self._service = log.partition("-")[0]
        # Drawn here, because having the SDK decide costs more than the rest of a call's telemetry.
        self._sampling = 1.0 if os.environ.get("OTEL_TRACES_SAMPLER") else DEFAULT_SAMPLING
        # Records yet to be applied: when each came, and its traces.
        self._waiting: dict[tuple[str, int], tuple[int, list[str]]] = {}
        self._open: list[Span] = []

    def start_call(self, name: str, key_id: str, traceparent: str) -> Span | None:
        parent = _parent(traceparent) if traceparent else None
        follows_client = parent is not None and get_current_span(parent).get_span_context().is_valid
        if not follows_client and random.random() >= self._sampling:
            return None
        span = self._tracer.start_span(name, parent, SpanKind.SERVER, {"rpc.method": name, "kaisho.key_id": key_id})
        return span if span.is_recording() else None

    def received(self, log: str, position: int, record: Record) -> None:
        self._waiting[log, position] = time.time_ns(), list(record.traces)
        if len(self._waiting) > _MAX_WAITING_RECORDS:
            del self._waiting[next(iter(self._waiting))]

    def sealed(self, record: Record) -> None:
        *quiet, step = record.steps
        for request in step.requests:
            if request.trace:
                self._start(record, "command", 0, request.trace, None)
        if not self._waiting:
            return
        # Reads that changed nothing are written with a later record, whose times are not theirs.
        for read in (read for each in quiet for read in each.reads):
            self._waiting.pop((read.log, read.position), None)
        for read in step.reads:
            arrived_ns, traces = self._waiting.pop((read.log, read.position), (0, []))
            for trace in traces:
                hops, _, traceparent = trace.partition(" ")
                self._start(record, f"reads {read.log.partition('-')[0]}", int(hops), traceparent, arrived_ns)

    def committed(self) -> None:
        for span in self._open:
            span.end()
        self._open.clear()

    def _start(self, record: Record, what: str, hops: int, traceparent: str, start_ns: int | None) -> None:
        if len(self._open) >= MAX_TRACES_PER_RECORD:
            return
        events = len(ColumnView(record.events).packed)
        attributes: dict[str, str | int] = {"kaisho.log": self._log, "kaisho.events": events}
        kind = SpanKind.CONSUMER if hops else SpanKind.SERVER
        span = self._tracer.start_span(
            f"{self._service} {what}", _parent(traceparent), kind, attributes, start_time=start_ns
        )
        self._open.append(span)
        if span.is_recording() and (not hops or (hops, self._service) in _ONWARD):
            record.traces.append(f"{hops + 1} {traceparent_of(span)}")
