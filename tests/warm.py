"""Starts a venue's processes by forking one that has imported the libraries, which is most of what a start costs.

Each is still a process of its own that runs its command line. It imports its own service, so a missing import shows.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import suppress

from kaisho_cli.main import main

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(
    [
        "kaisho_cli.main",
        "kaisho_cli.commands.serve",
        "kaisho_runtime.live.host",
        "kaisho_runtime.live.history.redis_rows",
        "uvloop",
    ]
)


class Forked:
    """As much of Popen as a venue uses."""

    def __init__(self, words, environment, output, group):
        self._process = _CONTEXT.Process(target=_serve, args=(words, environment, output, group))
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("kaisho serve", timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _serve(words, environment, output, group):
    os.setpgid(0, group)
    os.environ.clear()
    os.environ.update(environment)
    with output.open("ab") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    sys.exit(main(words))
