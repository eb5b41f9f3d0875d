"""A period's regulatory records: from the archive up to its last checkpoint in the period, and then from risk's log."""

from contextlib import aclosing
from typing import Final

from kaisho.v1.records_pb2 import ListOrderRecordsRequest, ListTransactionReportsRequest, RecordFilter
from kaisho_domain.refusals import Unknown, shown
from kaisho_runtime.history import Span, Table, after_key, check_period, is_wanted
from kaisho_runtime.logged import SEQUENCE_BITS
from kaisho_runtime.service import Past
from kaisho_surveillance.records.audit_recorder import MAKERS
from kaisho_surveillance.records.audit_trail import AuditTrail
from kaisho_surveillance.records.paging import Reading, records_after

_CHUNK: Final = 4096


async def read(table: Table, past: Past, request: ListOrderRecordsRequest | ListTransactionReportsRequest) -> Reading:
    wanted = request.filter
    check_period(wanted.since_time_ns, wanted.until_time_ns)
    checkpoint = await past.checkpoint("risk", wanted.until_time_ns)
    names = zip(table.filters, (wanted.symbol, wanted.member, wanted.account), strict=True)
    span = Span(
        table,
        last=((checkpoint.position + 1) << SEQUENCE_BITS) - 1,
        where=tuple((field, name) for field, name in names if name),
        since_ns=wanted.since_time_ns,
    )
    while checkpoint.position and (rows := await past.archived_rows("risk", span, _CHUNK, checkpoint.position)):
        yield [table.message.FromString(encoded) for _, encoded in rows]
        span = after_key(span, rows[-1][0])
    trail = AuditTrail(checkpoint.state)
    async with aclosing(records_after(past, "risk", checkpoint, wanted.until_time_ns)) as records:
        async for logged in records:
            entries = trail.follow(logged)
            made = MAKERS[table](trail, entries) if logged.time_ns >= wanted.since_time_ns else ()
            yield [message for message in made if is_wanted(span, message)]
    _check_names(trail, wanted)


def _check_names(trail: AuditTrail, wanted: RecordFilter) -> None:
    """A slip in a name must not pass for a true answer that there was nothing."""
    accounts = trail.state.accounts
    members = {account.member for account in accounts.values()}
    for what, known in (("symbol", trail.instruments), ("account", accounts), ("member", members)):
        if (name := getattr(wanted, what)) and name not in known:
            raise Unknown(f"Up to the period's end, the venue never had the {what} {shown(name)}.")
