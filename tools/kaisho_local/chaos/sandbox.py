"""Network and mount namespaces of the chaos test's own, in which it can cut links and fill disks.

Every process shares the one loopback interface. Each runs with a group id of its own, by which nftables marks the
connections that it opens. Nothing here touches the machine's own network or mounts.
"""

import errno
import os
import shutil
import subprocess
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Final

from kaisho_local.errors import LocalError

NEEDS: Final = "Linux, root, and the programs unshare, setpriv, ip and nft"
_OUTSIDE: Final = "KAISHO_CHAOS_OUTSIDE"
_UNSHARE: Final = ("unshare", "--net", "--mount", "--propagation", "private")
_FIRST_GROUP: Final = 40_000
_DISK_BYTES: Final = 2 << 30
_SLACK_BYTES: Final = 8 << 20
# Packets are dropped as they arrive. A sender is told of one that is dropped as it leaves.
_CHAINS: Final = """
add table inet kaisho
add chain inet kaisho marks { type filter hook output priority 0; }
add chain inet kaisho cuts { type filter hook input priority 0; }
"""


def is_possible() -> bool:
    if not all(map(shutil.which, ("unshare", "setpriv", "ip", "nft"))):
        return False
    return subprocess.run([*_UNSHARE, "nft", "list", "tables"], capture_output=True, check=False).returncode == 0


def run_inside(command: Sequence[str]) -> int:
    outside = {_OUTSIDE: " ".join(_namespaces())}
    return subprocess.run([*_UNSHARE, *command], env=os.environ | outside, check=False).returncode


def is_inside() -> bool:
    outside = os.environ.get(_OUTSIDE, "").split()
    return len(outside) == 2 and set(outside).isdisjoint(_namespaces())


def _namespaces() -> list[str]:
    return [str(Path("/proc/self/ns", kind).readlink()) for kind in ("net", "mnt")]


class Sandbox:
    def __init__(self) -> None:
        if not is_inside():
            raise LocalError("Links are cut and disks are filled only in the chaos test's own namespaces.")
        self._groups: dict[str, int] = {}
        self._disks: list[Path] = []
        _run("ip", "link", "set", "lo", "up")
        _run("nft", _CHAINS)

    def close(self) -> None:
        _run("nft", "delete table inet kaisho")
        for folder in self._disks:
            _run("umount", "--lazy", str(folder))

    def marked(self, name: str, command: Sequence[str]) -> list[str]:
        """The command to run in its place, so that this process's connections can be told from the others'."""
        group = self._groups[name] = _FIRST_GROUP + len(self._groups)
        _run("nft", f"add rule inet kaisho marks meta skgid {group} ct state new ct mark set {group}")
        return ["setpriv", f"--regid={group}", "--keep-groups", *command]

    @contextmanager
    def cut(self, links: Iterable[tuple[str, str]], ports: Mapping[str, Iterable[int]]) -> Iterator[None]:
        """Lose all that each link's first process sends to its second, whichever of them opened the connection."""
        rules = [
            f"add rule inet kaisho cuts ct mark {self._groups[opener]} tcp {end} {port} drop"
            for sender, receiver in links
            for opener, listener, end in ((sender, receiver, "dport"), (receiver, sender, "sport"))
            for port in ports[listener]
        ]
        _run("nft", "\n".join(rules))
        try:
            yield
        finally:
            _run("nft", "flush chain inet kaisho cuts")

    def add_disk(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        _run("mount", "-t", "tmpfs", "-o", f"size={_DISK_BYTES},mode=700", "kaisho", str(folder))
        self._disks.append(folder)

    @contextmanager
    def full(self, folder: Path) -> Iterator[None]:
        """Shrink one of its disks, and write until that has no room."""
        _run("mount", "-o", f"remount,size={shutil.disk_usage(folder).used + _SLACK_BYTES}", str(folder))
        filler = folder / "_filler"
        try:
            _fill(filler)
            yield
        finally:
            filler.unlink(missing_ok=True)
            _run("mount", "-o", f"remount,size={_DISK_BYTES}", str(folder))


def _fill(path: Path) -> None:
    try:
        with path.open("wb", buffering=0) as file:
            while file.write(bytes(1 << 16)):
                pass
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise


def _run(*command: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise LocalError(f"{command[0]} failed: {done.stderr.strip()}")
