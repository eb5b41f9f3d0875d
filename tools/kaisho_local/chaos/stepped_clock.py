"""Running a `kaisho` command on a wall clock that another process can step, since the machine's must be left alone.

python -m kaisho_local.chaos.stepped_clock OFFSET_FILE serve risk
"""

import mmap
import runpy
import struct
import sys
import time
from pathlib import Path
from typing import Final

_OFFSET_NS: Final = struct.Struct("q")


def set_offset(path: Path, offset_ns: int) -> None:
    path.touch()
    with path.open("r+b") as file:
        file.write(_OFFSET_NS.pack(offset_ns))


def _main() -> None:
    with Path(sys.argv.pop(1)).open("rb") as file:
        shared = mmap.mmap(file.fileno(), _OFFSET_NS.size, access=mmap.ACCESS_READ)
    true_ns = time.time_ns
    time.time_ns = lambda: true_ns() + _OFFSET_NS.unpack_from(shared)[0]
    time.time = lambda: time.time_ns() / 1e9
    runpy.run_module("kaisho_cli", run_name="__main__")


if __name__ == "__main__":
    _main()
