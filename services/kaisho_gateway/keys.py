"""Making keys. A secret is made here and goes only to the client; risk gets its hash."""

from collections.abc import Mapping

from kaisho.internal.access_pb2 import RegisterKeyRequest
from kaisho.internal.log_pb2 import Request
from kaisho.v1.keys_pb2 import CreateKeyRequest, CreateKeyResponse
from kaisho_gateway.first_keys import FIRST_SCOPES, digest_of, new_secret
from kaisho_gateway.venue import Venue


async def create(venue: Venue, request: CreateKeyRequest, call: Request) -> CreateKeyResponse:
    """The client's request id is not honoured: the first try's secret is kept nowhere, so a retry needs a new key."""
    call.id, secret = venue.new_id(), new_secret()
    command = venue.envelope(RegisterKeyRequest(key=request, digest=digest_of(secret)), call.actor, call.id)
    response = CreateKeyResponse.FromString(await venue.command("risk", command))
    if not response.HasField("refusal"):
        response.secret = secret
    return response


async def register_first(venue: Venue, secrets: Mapping[str, str]) -> None:
    for name, secret in secrets.items():
        key = CreateKeyRequest(name=name, scopes=[f"SCOPE_{scope.upper()}" for scope in FIRST_SCOPES[name]])
        digest = digest_of(secret)
        # One id for every replica and every start, so that the log does not fill with repeats.
        request_id = f"first-key/{digest.hex()[:16]}"
        await venue.command("risk", venue.envelope(RegisterKeyRequest(key=key, digest=digest), "", request_id))
