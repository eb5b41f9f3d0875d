"""Each member's changes, as rows."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1.members_pb2 import ListMemberChangesRequest, MemberChange
from kaisho_domain.events.members import MemberChanged
from kaisho_domain.refusals import checked_name
from kaisho_risk.members.register import STATES
from kaisho_runtime.history import Row, Span, Table
from kaisho_runtime.logged import Logged

MEMBER_CHANGES: Final = Table("member_changes", MemberChange, by=("member",))
HISTORIES: Final[Mapping[type[Message], Callable[[Any], Span]]] = {
    ListMemberChangesRequest: lambda request: Span(MEMBER_CHANGES, (checked_name(request.member, "member"),))
}


def rows(logged: Logged) -> Iterator[Row]:
    for sequence, changed in logged.numbered((MemberChanged,)):
        change = MemberChange(
            time_ns=logged.time_ns,
            change=changed.change,
            state=STATES.number[changed.state],
            rule=changed.rule,
            reason=changed.reason,
            key_id=changed.actor,
        )
        yield Row(MEMBER_CHANGES, (changed.member,), sequence, change)
