"""Starts a venue's processes by forking one that has imported the libraries, which is most of what a start costs.

Each is still a process of its own that runs its command line. It imports its own service, so a missing import shows.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import suppress
from multiprocessing import forkserver
from unittest import mock

from kaisho_cli.main import main

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["preloaded"])


class Forked:
    """As much of Popen as a venue uses."""

    def __init__(self, words, environment, output, group):
        # Python 3.11 starts the server without this process's path.
        with mock.patch.dict(os.environ, PYTHONPATH=os.pathsep.join(sys.path)):
            forkserver.ensure_running()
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
    assert "preloaded" in sys.modules, "The fork server passes over an import that fails."
    os.setpgid(0, group)
    os.environ.clear()
    os.environ.update(environment)
    with output.open("ab") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    sys.exit(main(words))
