"""Single instructions gathered into batches, with no timer: a batch is whatever arrived during the last round trip."""

import threading
from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Final

import grpc

from kaisho.connection import Connection, closed
from kaisho.errors import CallFailed, Refused
from kaisho.pipeline import BATCH_SIZE, Pipeline
from kaisho.records import Outcome, outcome_of
from kaisho.v1.trading_pb2 import Instruction

MAX_WAITING: Final = 10_000

# The gateway gives these before it passes any of a batch on.
_TURNED_AWAY: Final = (grpc.StatusCode.PERMISSION_DENIED, grpc.StatusCode.INVALID_ARGUMENT)


@dataclass
class _Waiting:
    instruction: Instruction
    client_order_id: str
    outcome: Future[Outcome]


class Batcher:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._changed = threading.Condition()
        self._waiting: deque[_Waiting] = deque()
        self._pipeline: Pipeline | None = None
        self._sending = False
        self._closed = False

    def submit(self, instruction: Instruction, client_order_id: str = "") -> Future[Outcome]:
        """Instructions take effect in the order submitted. Waits while MAX_WAITING are still unsent."""
        waiting = _Waiting(instruction, client_order_id, Future())
        with self._changed:
            self._changed.wait_for(lambda: self._closed or len(self._waiting) < MAX_WAITING)
            if self._closed:
                raise closed()
            if self._pipeline is None:
                self._pipeline = Pipeline(self._connection, window=1)
                threading.Thread(target=self._run, args=[self._pipeline], name="kaisho-batcher", daemon=True).start()
            self._waiting.append(waiting)
            self._changed.notify_all()
        return waiting.outcome

    def flush(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not self._waiting and not self._sending)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        if self._pipeline is not None:
            self._pipeline.close()

    def _run(self, pipeline: Pipeline) -> None:
        while True:
            with self._changed:
                self._sending = False
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._closed or self._waiting)
                if not self._waiting:
                    return
                taken = [self._waiting.popleft() for _ in range(min(len(self._waiting), BATCH_SIZE))]
                self._sending = True
                self._changed.notify_all()
            parts = [[each for each in taken if each.outcome.set_running_or_notify_cancel()]]
            while parts:
                parts += self._send(pipeline, parts.pop())

    def _send(self, pipeline: Pipeline, batch: list[_Waiting]) -> list[list[_Waiting]]:
        """Returns the batch's halves, last first, if one caller's mistake had it turned away with everyone else's."""
        if not batch:
            return []
        try:
            response = pipeline.send(each.instruction for each in batch).result()
            results = list(zip(batch, response.results, strict=True))
        except Exception as error:
            if isinstance(error, CallFailed) and error.code in _TURNED_AWAY and len(batch) > 1:
                return [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
            for each in batch:
                each.outcome.set_exception(error)
            return []
        for each, result in results:
            if result.HasField("refusal"):
                each.outcome.set_exception(Refused(result.refusal.rule, result.refusal.reason))
            else:
                each.outcome.set_result(outcome_of(result, each.client_order_id))
        return []
