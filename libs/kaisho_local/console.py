"""The web console of a local venue."""

from typing import Final

from kaisho import Client
from kaisho.v1 import keys_pb2, options_pb2
from kaisho_local.errors import LocalError
from kaisho_local.ports import LOOPBACK, is_open
from kaisho_local.venue import LocalVenue

# A key bound to a member with no accounts reads only what is public.
_MEMBER: Final = "(console)"


def start_console(venue: LocalVenue, port: int) -> str:
    """Give it a new key, revoking those of earlier runs, and return its URL."""
    with Client(venue.address, venue.keys["operator"]) as client:
        for old in client.call(keys_pb2.ListKeysRequest(member=_MEMBER)).keys:
            client.call(keys_pb2.RevokeKeyRequest(key_id=old.key_id))
        made = client.call(keys_pb2.CreateKeyRequest(name="console", scopes=[options_pb2.SCOPE_READ], member=_MEMBER))
    if made.HasField("refusal"):
        raise LocalError(f"The console was refused a key: {made.refusal.reason}")
    address = f"{LOOPBACK}:{port}"
    options = {"address": venue.address, "key": made.secret, "nats_url": venue.nats_url}
    venue.add("console", ["serve", "console", "--listen", address], options)
    venue.children.wait_until(lambda: is_open(address), "the console")
    return f"http://{address}/"
