"""Batches of instructions down the Trade stream, several in flight, each applied once and in order."""

import threading
import time
import uuid
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Final, Self

import grpc

from kaisho.connection import Connection, Retries, closed, ended, failure_of, is_transient
from kaisho.errors import CallFailed
from kaisho.routes import route_of
from kaisho.v1.trading_pb2 import Instruction, TradeRequest, TradeResponse

BATCH_SIZE: Final = 500


@dataclass
class _Batch:
    request: TradeRequest
    answer: Future[TradeResponse]
    sent: bool = False
    # It was in flight with others when one of them was turned away, so it goes again alone to learn which.
    suspect: bool = False


class Pipeline:
    """When the stream breaks, the unanswered batches are sent again in order, under the ids they had."""

    def __init__(self, connection: Connection, window: int = 8) -> None:
        if window < 1:
            raise ValueError("The window must hold at least one batch.")
        self._connection = connection
        self._window = window
        self._changed = threading.Condition()
        self._unanswered: deque[_Batch] = deque()
        self._closed = False
        self._attempt = 0
        self._stream: Any = None
        self._heard_s = 0.0
        for job in (self._run, self._enforce_timeout):
            threading.Thread(target=job, name="kaisho-pipeline", daemon=True).start()

    def send(self, instructions: Iterable[Instruction] | TradeRequest) -> Future[TradeResponse]:
        """Queue one batch, first waiting for room in the window. A TradeRequest is sent as it is, with no copy."""
        request = instructions if isinstance(instructions, TradeRequest) else TradeRequest(instructions=instructions)
        request.batch_id = request.batch_id or uuid.uuid4().hex
        batch = _Batch(request, Future())
        batch.answer.set_running_or_notify_cancel()
        with self._changed:
            self._changed.wait_for(lambda: self._closed or len(self._unanswered) < self._window)
            if self._closed:
                raise closed()
            if not self._unanswered:
                self._heard_s = time.monotonic()
            self._unanswered.append(batch)
            self._changed.notify_all()
        return batch.answer

    def flush(self) -> None:
        """Wait until every batch has its answer or its error."""
        with self._changed:
            self._changed.wait_for(lambda: not self._unanswered)

    def close(self) -> None:
        """Stop at once. Unanswered batches fail, though they may have been applied."""
        with self._changed:
            self._closed = True
            if self._stream is not None:
                self._stream.cancel()
            self._changed.notify_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error is None:
            self.flush()
        self.close()

    def _run(self) -> None:
        retries = self._connection.retries()
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._closed or self._unanswered)
                if self._closed:
                    break
            try:
                self._recover(self._exchange(retries), retries)
            except Exception as error:  # Whatever it is, those who wait must hear of it.
                self._fail(len(self._unanswered), error)
        self._fail(len(self._unanswered), closed())

    def _enforce_timeout(self) -> None:
        """A stream has no deadline of its own, so end one that owes an answer and has gone quiet."""
        while not self._closed:
            if self._connection.closed.wait(min(self._connection.timeout_s / 4, 1)):
                self.close()
            with self._changed:
                if self._overdue() and self._stream is not None:
                    self._stream.cancel()

    def _overdue(self) -> bool:
        return bool(self._unanswered) and time.monotonic() - self._heard_s > self._connection.timeout_s

    def _exchange(self, retries: Retries) -> CallFailed:
        """Use one stream until it breaks."""
        with self._changed:
            if self._closed:
                return closed()
            for batch in self._unanswered:
                batch.sent = False
            self._heard_s = time.monotonic()
            self._stream = self._connection.open(
                retries.channel(), route_of(TradeRequest()), self._requests(self._attempt)
            )
        try:
            for response in self._stream:
                retries.succeeded()
                self._heard_s = time.monotonic()
                batch = self._unanswered[0]
                if response.batch_id != batch.request.batch_id:
                    raise CallFailed(grpc.StatusCode.INTERNAL, "The gateway answered a batch out of turn.")
                batch.answer.set_result(response)
                with self._changed:
                    self._unanswered.popleft()
                    self._changed.notify_all()
        except grpc.RpcError as error:
            return failure_of(error)
        finally:
            with self._changed:
                self._attempt += 1
                self._stream.cancel()
                self._changed.notify_all()
        return ended()

    def _recover(self, failure: CallFailed, retries: Retries) -> None:
        with self._changed:
            sent = [batch for batch in self._unanswered if batch.sent]
        if self._closed or not self._unanswered:
            return
        if self._overdue():
            raise CallFailed(grpc.StatusCode.DEADLINE_EXCEEDED, f"No answer came in {self._connection.timeout_s:g} s.")
        if is_transient(failure):
            retries.pause(failure)
        elif len(sent) > 1:
            for batch in sent:
                batch.suspect = True
        else:
            self._fail(1, failure)

    def _requests(self, attempt: int) -> Iterator[TradeRequest]:
        """Read by a thread of gRPC's, which may outlive its stream."""
        while True:
            with self._changed:
                while attempt == self._attempt and (batch := self._next()) is None:
                    self._changed.wait()
                if attempt != self._attempt or batch is None:
                    return
                batch.sent = True
            yield batch.request

    def _next(self) -> _Batch | None:
        for batch in self._unanswered:
            if not batch.sent:
                return batch
            if batch.suspect:
                break
        return None

    def _fail(self, count: int, error: Exception) -> None:
        for _ in range(count):
            self._unanswered[0].answer.set_exception(error)
            with self._changed:
                self._unanswered.popleft()
                self._changed.notify_all()
