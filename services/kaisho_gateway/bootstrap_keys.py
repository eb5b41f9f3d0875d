"""Key secrets, and the two bootstrap key files with which all other keys are created. There is no default key."""

import hashlib
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Final

from kaisho_domain.refusals import Malformed
from kaisho_files.text import read_text

BOOTSTRAP_SCOPES: Final = {
    "operator": ("operator", "trade", "read", "price_feed"),
    "compliance": ("compliance", "read"),
}
# It lets a secret be recognised: by a scanner, and by the filter on the venue's own logs.
SECRET_PREFIX: Final = "kaisho_sk_"
MIN_SECRET_LENGTH: Final = 32
MAX_SECRET_LENGTH: Final = 256


def new_secret() -> str:
    return SECRET_PREFIX + secrets.token_hex(24)


def digest_of(secret: str) -> bytes:
    """A secret is random, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode()).digest()


def ensure(folder: Path) -> dict[str, str]:
    """The bootstrap keys' secrets by name, making whichever file is missing."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name in BOOTSTRAP_SCOPES:
        path = folder / f"{name}.key"
        if not path.exists():
            # Linked into place, so that the file is whole or absent, and the first of two writers wins.
            with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
                draft.write(new_secret() + "\n")
                draft.flush()
                os.fsync(draft.fileno())
                os.link(draft.name, path)
    return read(folder)


def read(folder: Path) -> dict[str, str]:
    found = {}
    for name in BOOTSTRAP_SCOPES:
        path = folder / f"{name}.key"
        secret = read_text(path).strip()
        if not (MIN_SECRET_LENGTH <= len(secret) <= MAX_SECRET_LENGTH and all("!" <= each <= "~" for each in secret)):
            raise Malformed(
                f"{path} must hold one key: {MIN_SECRET_LENGTH} to {MAX_SECRET_LENGTH} ASCII characters with no spaces."
            )
        found[name] = secret
    if len(set(found.values())) < len(found):
        raise Malformed(f"The key files in {folder} hold the same key; each needs its own.")
    return found
