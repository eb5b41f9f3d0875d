"""Traces, metrics and structured logs. OpenTelemetry is imported only when an OTEL_* variable asks for it."""

from kaisho_telemetry.logs import configure_logging
from kaisho_telemetry.probe import Probe

__all__ = ["Probe", "configure_logging", "start"]


def start(log: str) -> Probe:
    """The probe for this process: `log` is "gateway", or the log that a service writes."""
    return Probe()
