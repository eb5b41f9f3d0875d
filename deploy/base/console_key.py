"""Writes a new key for the console to KAISHO_KEY_FILE, and revokes those of its earlier pods."""

import os
from pathlib import Path

from kaisho import Client
from kaisho.v1 import keys_pb2, options_pb2

# A key bound to a member with no accounts reads only what is public.
MEMBER = "(console)"
WAIT_S = 300

address, operator_key = os.environ["KAISHO_ADDRESS"], os.environ["OPERATOR_KEY"].strip()
tls = os.environ.get("KAISHO_TLS_AUTHORITY") or False
with Client(address, operator_key, tls=tls, timeout_s=WAIT_S, connect_s=WAIT_S) as client:
    for old in client.call(keys_pb2.ListKeysRequest(member=MEMBER)).keys:
        client.call(keys_pb2.RevokeKeyRequest(key_id=old.key_id))
    made = client.call(keys_pb2.CreateKeyRequest(name="console", scopes=[options_pb2.SCOPE_READ], member=MEMBER))
if made.HasField("refusal"):
    raise SystemExit(f"The console was refused a key: {made.refusal.reason}")
Path(os.environ["KAISHO_KEY_FILE"]).write_text(made.secret)
