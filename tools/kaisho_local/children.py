"""Child processes that never outlive their parent."""

import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Final

from kaisho_local.errors import LocalError
from kaisho_local.folder import DataFolder

START_TIMEOUT_S: Final = 120
_STOP_TIMEOUT_S: Final = 30
_MAX_OUTPUT_BYTES: Final = 10 << 20
# It waits for the parent's end of a pipe to close, as it does however the parent dies, then kills its process group.
_GUARD: Final = ("/bin/sh", "-c", "trap '' HUP INT TERM; read line; kill -s KILL 0")

# Given a child's name and command, it returns the command to run.
Launcher = Callable[[str, Sequence[str]], Sequence[str]]


@dataclass
class Child:
    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict, repr=False)
    # None while it is not meant to be running.
    process: subprocess.Popen[bytes] | None = None
    output_start: int = 0


def spawn(command: Sequence[str], environment: Mapping[str, str], output: Path, group: int) -> subprocess.Popen[bytes]:
    with output.open("ab") as file:
        return subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=file, stderr=file, process_group=group
        )


class Children:
    """They share a process group of their own, so Ctrl-C reaches only the parent, which stops them in order."""

    def __init__(self, folder: DataFolder, launcher: Launcher | None = None) -> None:
        self.all: dict[str, Child] = {}
        self._launcher = launcher
        self._folder = folder
        self._guard = subprocess.Popen(
            _GUARD,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
            pass_fds=[folder.lock_descriptor],
        )

    def add(self, name: str, command: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
        self.all[name] = Child(self._launcher(name, command) if self._launcher else command, environment or {})
        self.start(name)

    def start(self, name: str) -> None:
        child = self.all[name]
        if child.process is not None and child.process.poll() is None:
            return
        path = self._folder.output / f"{name}.log"
        if path.exists() and path.stat().st_size > _MAX_OUTPUT_BYTES:
            path.replace(path.with_suffix(".old"))
        path.touch()
        child.output_start = path.stat().st_size
        child.process = spawn(child.command, {**os.environ, **child.environment}, path, self._guard.pid)

    def stop(self, names: Iterable[str], how: signal.Signals = signal.SIGTERM) -> None:
        stopping = []
        for name in names:
            process, self.all[name].process = self.all[name].process, None
            if process is not None:
                process.send_signal(how)
                process.send_signal(signal.SIGCONT)
                stopping.append(process)
        deadline_s = time.monotonic() + _STOP_TIMEOUT_S
        try:
            for process in stopping:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(max(deadline_s - time.monotonic(), 0))
        finally:
            for process in stopping:
                process.kill()
                process.wait()

    def close(self) -> None:
        self.stop(self.all, signal.SIGKILL)
        assert self._guard.stdin is not None
        self._guard.stdin.close()
        self._guard.wait()

    def dead(self) -> dict[str, int]:
        """The children that exited unexpectedly, with their exit status; a negative one is a signal."""
        statuses = {name: child.process.poll() for name, child in self.all.items() if child.process is not None}
        return {name: status for name, status in statuses.items() if status is not None}

    def wait_until(self, condition: Callable[[], object], what: str) -> None:
        deadline_s = time.monotonic() + START_TIMEOUT_S
        while not condition():
            for name, status in self.dead().items():
                raise LocalError(self.exit_message(name, status))
            if time.monotonic() > deadline_s:
                raise LocalError(f"Gave up waiting for {what} after {START_TIMEOUT_S} s; see {self._folder.output}.")
            time.sleep(0.02)

    def output(self, name: str) -> str:
        """What it has printed since it was last started."""
        with (self._folder.output / f"{name}.log").open("rb") as output:
            output.seek(self.all[name].output_start)
            return output.read().decode(errors="replace")

    def exit_message(self, name: str, status: int) -> str:
        if status < 0:
            return f"{name} was killed by signal {-status} ({signal.strsignal(-status)})."
        lines = self.output(name).splitlines()
        said = [line.removeprefix("kaisho: ") for line in lines if line.startswith("kaisho: ")]
        if said and status == 2:
            return said[-1]
        last_lines = "\n".join(f"  {line[:300]}" for line in lines[-4:])
        return f"{name} exited with status {status}. {self._folder.output / name}.log ends:\n{last_lines}"
