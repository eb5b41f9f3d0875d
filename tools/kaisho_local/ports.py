"""Finding free ports, and saying plainly when one is taken."""

import errno
import random
import socket
from typing import Final

from kaisho_local.errors import LocalError

LOOPBACK: Final = "127.0.0.1"
# Below the ports that systems give to outgoing connections, one of which could take a port while its server restarts.
_PRIVATE: Final = range(10_000, 32_000)


class Ports:
    def __init__(self) -> None:
        self._given: set[int] = set()

    def any(self, preferred: int = 0) -> int:
        for port in [preferred, *random.SystemRandom().sample(_PRIVATE, 100)]:
            if port and port not in self._given and _bind_problem(LOOPBACK, port) is None:
                self._given.add(port)
                return port
        raise LocalError("No free port was found on the loopback interface.")

    def exactly(self, host: str, port: int, purpose: str) -> int:
        """Port 0 stands for any."""
        if not 0 <= port < 65536:
            raise LocalError(f"The port for {purpose} must be from 0 to 65535, not {port}.")
        if not port:
            return self.any()
        trouble = _bind_problem(host, port)
        if port in self._given or (trouble is not None and trouble.errno == errno.EADDRINUSE):
            raise LocalError(f"Port {port} is already in use. Stop what has it, or choose another port for {purpose}.")
        if trouble is not None:
            raise LocalError(f"Cannot listen on {host}:{port} for {purpose}: {trouble.strerror}.")
        self._given.add(port)
        return port


def is_open(address: str) -> bool:
    host, _, port = address.rpartition(":")
    try:
        socket.create_connection((host.strip("[]"), int(port)), timeout=1).close()
    except OSError:
        return False
    return True


def _bind_problem(host: str, port: int) -> OSError | None:
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host.strip("[]"), port))
    except OSError as error:
        return error
    return None
