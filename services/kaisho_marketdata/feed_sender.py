"""Sends the feed from the service's log to NATS, with heartbeats that let subscribers notice a gap."""

import asyncio
from collections import deque
from typing import Final

from kaisho import subjects
from kaisho.paging import MAX_PAGE_SIZE
from kaisho.v1.feed_pb2 import FeedSequence, Heartbeat
from kaisho.v1.market_data_pb2 import ListFeedSequencesRequest, ListFeedSequencesResponse
from kaisho_marketdata.publisher import Published
from kaisho_runtime.logged import Logged
from kaisho_runtime.service import Host

HEARTBEAT_SECONDS: Final = 1.0
HEARTBEAT_REPEATS: Final = 3
# The longest symbol, escaped, makes a subject of under 800 bytes.
_SUBJECTS_PER_HEARTBEAT: Final = 1000


class FeedSender:
    def __init__(self, host: Host) -> None:
        self._host = host
        # The sequences sent in each of the last few heartbeat intervals, the current one last.
        self._sent: deque[dict[str, int]] = deque([{}], maxlen=HEARTBEAT_REPEATS)
        self._wakeup = asyncio.Event()

    async def run(self) -> None:
        self._host.on_commit(self._send)
        await self._load_sequences()
        while True:
            if not any(self._sent):
                self._wakeup.clear()
                await self._wakeup.wait()
            await asyncio.sleep(HEARTBEAT_SECONDS)
            self._send_heartbeat()

    def _send(self, logged: Logged) -> None:
        if events := logged.events((Published,)):
            self._host.publish([(event.subject, event.payload) for event in events])
            self._sent[-1].update({event.subject: event.sequence for event in events})
            self._wakeup.set()

    async def _load_sequences(self) -> None:
        """The last leader may have died between writing a message and sending it."""
        request = ListFeedSequencesRequest(page_size=MAX_PAGE_SIZE)
        while True:
            page = ListFeedSequencesResponse.FromString(await self._host.call(request))
            for each in page.sequences:
                self._sent[-1].setdefault(each.subject, each.sequence)
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def _send_heartbeat(self) -> None:
        latest = {subject: sequence for sent in self._sent for subject, sequence in sent.items()}
        self._sent.append({})
        sequences = [FeedSequence(subject=subject, sequence=sequence) for subject, sequence in latest.items()]
        for start in range(0, len(sequences), _SUBJECTS_PER_HEARTBEAT):
            heartbeat = Heartbeat(sequences=sequences[start : start + _SUBJECTS_PER_HEARTBEAT])
            self._host.publish([(subjects.subject("heartbeat"), heartbeat.SerializeToString())])
