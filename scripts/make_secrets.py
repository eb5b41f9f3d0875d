"""Generate an overlay's passwords, first keys and certificates in its secrets/ folder, which git ignores.

Only what is missing is made. To replace a secret or renew a certificate, delete its file and run this again.
"""

import argparse
import ipaddress
import os
import secrets
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Final

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from kaisho_gateway import bootstrap_keys
from kaisho_runtime.live.process.settings import MAX_SHARDS

PASSWORDS: Final = ("nats-password", "nats-public-password", "redis-password", "token")
# The files of the bucket's login, and the variables that they are copied from.
BUCKET_LOGIN: Final = {"bucket-key-id": "AWS_ACCESS_KEY_ID", "bucket-secret-key": "AWS_SECRET_ACCESS_KEY"}
AUTHORITY_DAYS: Final = 3650
CERTIFICATE_DAYS: Final = 397
_UNSHARDED: Final = ("risk", "funding", "settlement", "marketdata", "surveillance")
# Spelled out, because gRPC takes no wildcard as short as *.venue, and a longer one would fix the namespace.
NAMES: Final = {
    "gateway": ["gateway"],
    "nats": ["feed", *(f"nats-{node}.nats" for node in range(5))],
    "venue": [
        "archive-0.venue",
        *(f"{service}-{pod}.venue" for service in _UNSHARDED for pod in range(3)),
        *(f"{copy}-{shard}.venue" for copy in ("matching", "matching-standby") for shard in range(MAX_SHARDS)),
    ],
}
# So that a forwarded port can be used.
_LOOPBACK: Final = ("localhost", "127.0.0.1")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("overlay", type=Path, help="such as deploy/overlays/dev")
    parser.add_argument("--tls", action="store_true", help="also make an authority, and certificates signed by it")
    parser.add_argument(
        "--host",
        action="append",
        default=[],
        type=_alternative_name,
        help="a name or address by which clients reach the gateway or the feed; repeat it for several",
    )
    parser.add_argument(
        "--bucket",
        action="store_true",
        help=f"also keep the login of the archive's bucket, from {' and '.join(BUCKET_LOGIN.values())}",
    )
    arguments = parser.parse_args()
    folder = arguments.overlay / "secrets"
    if not (arguments.overlay / "kustomization.yaml").is_file():
        parser.error(f"{arguments.overlay} has no kustomization.yaml, so it is not an overlay.")
    if arguments.host and not arguments.tls:
        parser.error("--host needs --tls.")
    for public in (folder / "gateway.pem", folder / "nats.pem"):
        if public.exists() and not set(arguments.host) <= _names_in(public):
            parser.error(f"{public} does not name every --host. Delete it to have a new one.")
    venue = folder / "venue.pem"
    if arguments.tls and venue.exists() and not set(map(x509.DNSName, NAMES["venue"])) <= _names_in(venue):
        parser.error(f"{venue} does not name every pod of this version. Delete it to have a new one.")
    login = {
        name: os.environ.get(variable, "").strip()
        for name, variable in BUCKET_LOGIN.items()
        if arguments.bucket and not (folder / name).exists()
    }
    if unset := [BUCKET_LOGIN[name] for name, value in login.items() if not value]:
        parser.error(f"--bucket needs {' and '.join(unset)} to be set.")
    if login and os.environ.get("AWS_SESSION_TOKEN"):
        parser.error("AWS_SESSION_TOKEN is set, so this login will expire. Give the archive a lasting one.")
    os.umask(0o077)
    before = set(folder.glob("*"))
    bootstrap_keys.ensure(folder)
    for name in PASSWORDS:
        if not (folder / name).exists():
            # NATS would read a leading digit as a number, and a newline would end up in a URL.
            (folder / name).write_text("k" + secrets.token_hex(24))
    for name, value in login.items():
        (folder / name).write_text(value)
    if arguments.tls:
        _make_certificates(folder, arguments.host)
    made = sorted(path.name for path in set(folder.glob("*")) - before)
    print(f"Made {', '.join(made)} in {folder}." if made else f"{folder} is complete, and was left as it is.")


def _make_certificates(folder: Path, hosts: Sequence[x509.GeneralName]) -> None:
    missing = [name for name in NAMES if not all(path.exists() for path in _pair(folder, name))]
    authority, authority_key = _pair(folder, "authority")
    if not authority.exists():
        missing = list(NAMES)
        _issue(folder, "authority", None, [])
    if missing and not authority_key.exists():
        raise SystemExit(f"A new certificate needs {authority_key}. Put it back, or delete {authority} to start anew.")
    for name in missing:
        signer = serialization.load_pem_private_key(authority_key.read_bytes(), None)
        assert isinstance(signer, ec.EllipticCurvePrivateKey)
        inside = [_alternative_name(host) for host in (*NAMES[name], *_LOOPBACK)]
        _issue(folder, name, signer, inside if name == "venue" else [*inside, *hosts])


def _issue(folder: Path, name: str, signer: ec.EllipticCurvePrivateKey | None, hosts: list[x509.GeneralName]) -> None:
    """With no signer, it is the authority."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    signs = signer is None
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=signs,
        crl_sign=signs,
        encipher_only=False,
        decipher_only=False,
    )
    draft = (
        x509.CertificateBuilder(_subject("authority"), _subject(name), key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(hours=1))
        .not_valid_after(now + timedelta(days=AUTHORITY_DAYS if signs else CERTIFICATE_DAYS))
        .add_extension(x509.BasicConstraints(ca=signs, path_length=0 if signs else None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key((signer or key).public_key()), critical=False)
    )
    if not signs:
        # Joining NATS's cluster takes a client's certificate, so no other may be one.
        uses = [ExtendedKeyUsageOID.SERVER_AUTH, *([ExtendedKeyUsageOID.CLIENT_AUTH] if name == "nats" else [])]
        draft = draft.add_extension(x509.ExtendedKeyUsage(uses), critical=False)
        draft = draft.add_extension(x509.SubjectAlternativeName(hosts), critical=False)
    certificate_path, key_path = _pair(folder, name)
    pem = serialization.Encoding.PEM
    key_path.write_bytes(key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
    certificate_path.write_bytes(draft.sign(signer or key, hashes.SHA256()).public_bytes(pem))


def _pair(folder: Path, name: str) -> tuple[Path, Path]:
    return folder / f"{name}.pem", folder / f"{name}-key.pem"


def _subject(name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, f"Kaisho {name}")])


def _alternative_name(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        if not (host and all(each.isascii() and (each.isalnum() or each in "-.*") for each in host)):
            raise argparse.ArgumentTypeError(f"{host!r} is not a host's name or address; leave out any port") from None
        return x509.DNSName(host)


def _names_in(path: Path) -> set[x509.GeneralName]:
    extensions = x509.load_pem_x509_certificate(path.read_bytes()).extensions
    return set(extensions.get_extension_for_class(x509.SubjectAlternativeName).value)


if __name__ == "__main__":
    main()
