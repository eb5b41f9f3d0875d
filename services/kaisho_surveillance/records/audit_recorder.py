"""What the archive keeps of risk's log: regulatory records, and the tags by which an order or an account is found."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Final

from google.protobuf.message import Message

from kaisho_domain.events.risk import Notice, OrderReceived, Report
from kaisho_domain.stored import Stored
from kaisho_runtime import columns
from kaisho_runtime.history import Row, Table
from kaisho_runtime.logged import SEQUENCE_BITS, Logged
from kaisho_runtime.recording import EVERYONE, Recorded, audience_tag, tag
from kaisho_surveillance.records.audit_trail import AuditEntry, AuditTrail
from kaisho_surveillance.records.orders import ORDER_RECORDS, order_records
from kaisho_surveillance.records.transactions import TRANSACTION_REPORTS, transaction_reports

MAKERS: Final[Mapping[Table, Callable[[AuditTrail, list[AuditEntry]], Sequence[Message]]]] = {
    ORDER_RECORDS: order_records,
    TRANSACTION_REPORTS: transaction_reports,
}


class AuditRecorder:
    def __init__(self, checkpoint: bytes) -> None:
        self._trail = AuditTrail(checkpoint)

    def record(self, logged: Logged) -> Recorded:
        entries = self._trail.follow(logged)
        rows = [
            Row(table, (), key, message)
            for table, make in MAKERS.items()
            for key, message in enumerate(make(self._trail, entries), logged.position << SEQUENCE_BITS)
        ]
        tags = {order_tag(entry.report.order_id) for entry in entries}
        for received in logged.events((OrderReceived,)):
            tags.add(order_tag(received.order_id))
            tags.add(client_order_tag(received.account, received.terms.client_order_id))
        self._tag_audiences(tags, Report, {entry.report.account for entry in entries})
        self._tag_audiences(tags, Notice, {notice.account for notice in logged.events((Notice,))})
        return Recorded(rows, tags)

    def state(self) -> bytes:
        return columns.encode_mixed([self._trail.state])

    def seed(self, position: int, time_ns: int, events: Iterable[tuple[int, Stored]]) -> None:
        """Accounts, instruments and orders' terms seldom change, so they also serve for earlier records."""
        for happened_ns, event in events:
            self._trail.learn(event, happened_ns)

    def _tag_audiences(self, tags: set[int], kind: type, accounts: set[str]) -> None:
        for account in accounts:
            for audience in (EVERYONE, ("account", account), ("member", self._trail.member(account))):
                tags.add(audience_tag(kind, audience))


def order_tag(order_id: int) -> int:
    return tag("order", str(order_id))


def client_order_tag(account: str, client_order_id: str) -> int:
    """Only the record in which the order was received has it."""
    return tag("client order", account, client_order_id)
