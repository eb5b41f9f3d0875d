"""What a key that is bound to a member may name. It works from the descriptors, so it covers any new call."""

from google.protobuf.message import Message
from grpc import StatusCode

from kaisho_domain.refusals import shown
from kaisho_gateway.access_cache import AccessCache
from kaisho_gateway.errors import CallError
from kaisho_gateway.field_scan import scan_fields


async def check(access: AccessCache, member: str, kind: type[Message], payload: bytes) -> None:
    accounts, members = named_in(kind, payload)
    if others := members - {member}:
        reason = f"This key belongs to {shown(member)}, not {shown(min(others))}."
        raise CallError(StatusCode.PERMISSION_DENIED, reason)
    await access.check_owns(member, accounts)


def named_in(kind: type[Message], payload: bytes) -> tuple[set[str], set[str]]:
    """The accounts and the members in a well-formed request's fields of those names, at any depth."""
    accounts, members = scan_fields(kind, payload, "account", "member")
    return set(accounts) - {""}, set(members) - {""}
