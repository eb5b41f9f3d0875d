"""What risk writes about API keys, for every gateway to read."""

from dataclasses import dataclass

from kaisho.v1.keys_pb2 import ApiKey
from kaisho_domain.stored import Stored, stored


@stored("domain.KeyCreated")
@dataclass(slots=True)
class KeyCreated(Stored):
    """`digest` is the SHA-256 of the secret, which is stored nowhere."""

    key: ApiKey
    digest: bytes


@stored("domain.KeyRevoked")
@dataclass(slots=True)
class KeyRevoked(Stored):
    key_id: str
    digest: bytes
