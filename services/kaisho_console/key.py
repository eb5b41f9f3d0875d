"""The console's own key. Run as a module, it writes a new one to KAISHO_KEY_FILE, as a pod does before it starts."""

import os
from pathlib import Path
from typing import Final

from kaisho import Client, Refused
from kaisho.v1 import keys_pb2, options_pb2

# A key bound to a member with no accounts reads only what is public.
_MEMBER: Final = "(console)"
_WAIT_S: Final = 300


def renew(operator: Client) -> str:
    """Revoke the keys of earlier runs, and return a new one's secret."""
    for old in operator.items(keys_pb2.ListKeysRequest(member=_MEMBER)):
        operator.call(keys_pb2.RevokeKeyRequest(key_id=old.key_id))
    made = operator.call(keys_pb2.CreateKeyRequest(name="console", scopes=[options_pb2.SCOPE_READ], member=_MEMBER))
    if made.HasField("refusal"):
        raise Refused(made.refusal.rule, f"The console was refused a key: {made.refusal.reason}")
    return str(made.secret)


def main() -> None:
    address, key = os.environ["KAISHO_ADDRESS"], os.environ["OPERATOR_KEY"].strip()
    tls = os.environ.get("KAISHO_TLS_AUTHORITY") or False
    with Client(address, key, tls=tls, timeout_s=_WAIT_S, connect_s=_WAIT_S) as operator:
        Path(os.environ["KAISHO_KEY_FILE"]).write_text(renew(operator), encoding="utf-8")


if __name__ == "__main__":
    main()
