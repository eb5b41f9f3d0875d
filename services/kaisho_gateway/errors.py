"""How a call fails."""

from grpc import StatusCode

from kaisho.internal.link_pb2 import Reply


class CallError(Exception):
    """A gRPC error on its way to the client. `retry_ms` says when the same call could succeed."""

    def __init__(self, code: StatusCode, message: str, retry_ms: int = 0) -> None:
        super().__init__(message)
        self.code = code
        self.retry_ms = retry_ms


def payload_of(reply: Reply) -> bytes:
    if reply.error_code:
        raise CallError(StatusCode[reply.error_code], reply.error)
    return reply.payload
