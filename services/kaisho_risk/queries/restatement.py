"""Risk's state as the events that would have led to it, for a reader that cannot begin at the log's start."""

from collections.abc import Iterator

from kaisho_domain.events.members import MemberChanged
from kaisho_domain.events.risk import Listed, OrderReceived
from kaisho_domain.stored import Stored
from kaisho_risk.accounts.accounts import AccountRecords
from kaisho_risk.instruments.listings import Instruments
from kaisho_risk.members.register import MemberRecords
from kaisho_runtime.core import Core


def restate(core: Core) -> Iterator[tuple[int, Stored]]:
    """Instruments, members, accounts and open orders. Only an order has its time."""
    for instrument in core.keep(Instruments).by_symbol.values():
        yield 0, Listed(instrument)
    for member in core.keep(MemberRecords).by_id.values():
        yield (
            0,
            MemberChanged(member.id, member.state, member.state, member.rule, member.reason, lei=member.profile.lei),
        )
    for account in core.keep(AccountRecords).by_id.values():
        yield 0, account.terms
        for order in account.orders.values():
            yield order.time_ns, OrderReceived(order.order_id, account.id, order.terms, forced=order.forced)
