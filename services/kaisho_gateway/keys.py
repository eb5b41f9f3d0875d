"""Making keys. A secret is made here and goes only to the client; risk gets its hash."""

from collections.abc import Mapping

from kaisho.internal.access_pb2 import RegisterKeyRequest
from kaisho.internal.log_pb2 import Request
from kaisho.v1.keys_pb2 import CreateKeyRequest, CreateKeyResponse
from kaisho_gateway.bootstrap_keys import BOOTSTRAP_SCOPES, digest_of, new_secret
from kaisho_gateway.router import Router


async def create(router: Router, request: CreateKeyRequest, call: Request) -> CreateKeyResponse:
    """The client's request id is not honoured: the first try's secret is kept nowhere, so a retry needs a new key."""
    call.id, secret = router.new_id(), new_secret()
    command = router.envelope(RegisterKeyRequest(key=request, digest=digest_of(secret)), call.actor, call.id)
    response = CreateKeyResponse.FromString(await router.command("risk", command))
    if not response.HasField("refusal"):
        response.secret = secret
    return response


async def register_bootstrap_keys(router: Router, secrets: Mapping[str, str]) -> None:
    for name, secret in secrets.items():
        key = CreateKeyRequest(name=name, scopes=[f"SCOPE_{scope.upper()}" for scope in BOOTSTRAP_SCOPES[name]])
        digest = digest_of(secret)
        # One id for every replica and every start, so that the log does not fill with repeats.
        request_id = f"first-key/{digest.hex()[:16]}"
        await router.command("risk", router.envelope(RegisterKeyRequest(key=key, digest=digest), "", request_id))
