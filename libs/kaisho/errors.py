"""What the client raises."""

import grpc


class KaishoError(Exception):
    """The base of every error from the venue or from the connection to it."""


class CallFailed(KaishoError):
    """A call ended with a gRPC status. After DEADLINE_EXCEEDED or UNAVAILABLE, a command may have taken effect."""

    def __init__(self, code: grpc.StatusCode, details: str) -> None:
        super().__init__(code, details)
        self.code = code
        self.details = details

    def __str__(self) -> str:
        return f"{self.details} ({self.code.name})"


class Refused(KaishoError):
    """The venue said no, and nothing changed."""

    def __init__(self, rule: str, reason: str) -> None:
        super().__init__(rule, reason)
        self.rule = rule
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.rule}: {self.reason}"
