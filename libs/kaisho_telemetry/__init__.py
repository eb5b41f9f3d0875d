"""Traces, metrics and structured logs. OpenTelemetry is imported only when an OTEL_* variable asks for it."""

import os

from kaisho_domain.refusals import Malformed, shown
from kaisho_telemetry.logs import configure_logging
from kaisho_telemetry.probe import Probe

__all__ = ["Probe", "configure_logging", "start"]


def start(log: str) -> Probe:
    """The probe for this process: `log` is "gateway", "archive", "monitor", or the log that a service writes."""
    traces, metrics = _wanted("TRACES"), _wanted("METRICS")
    if not (traces or metrics):
        return Probe()
    from kaisho_telemetry.otlp import OtlpProbe

    return OtlpProbe(log, traces, metrics)


def _wanted(signal: str) -> bool:
    exporter = _setting(f"{signal}_EXPORTER")
    endpoint = _setting(f"EXPORTER_OTLP_{signal}_ENDPOINT") or _setting("EXPORTER_OTLP_ENDPOINT")
    if _setting("SDK_DISABLED") == "true" or exporter == "none" or not (exporter or endpoint):
        return False
    if exporter not in ("", "otlp"):
        raise Malformed(f"OTEL_{signal}_EXPORTER is {shown(exporter)}; it can be otlp or none.")
    protocol = _setting(f"EXPORTER_OTLP_{signal}_PROTOCOL") or _setting("EXPORTER_OTLP_PROTOCOL")
    if protocol not in ("", "grpc"):
        raise Malformed(f"Kaisho sends OTLP over grpc, not {shown(protocol)}. Collectors take that on port 4317.")
    return True


def _setting(name: str) -> str:
    return os.environ.get(f"OTEL_{name}", "").strip().lower()
