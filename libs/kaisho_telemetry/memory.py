"""This process's memory, and its container's limit. Each is None where Linux does not say."""

import mmap
from pathlib import Path
from typing import Final

_STATM: Final = Path("/proc/self/statm")
# On cgroup v2, a container sees its own group at the root.
CGROUP_LIMIT: Final = Path("/sys/fs/cgroup/memory.max")


def resident_bytes() -> int | None:
    try:
        return int(_STATM.read_bytes().split()[1]) * mmap.PAGESIZE
    except OSError:
        return None


def limit_bytes() -> int | None:
    try:
        return int(CGROUP_LIMIT.read_bytes())
    except (OSError, ValueError):
        # With no limit, the file holds "max".
        return None
