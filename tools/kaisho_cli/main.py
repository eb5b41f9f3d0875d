"""The `kaisho` command: run what was asked for, and report failure without a traceback."""

import io
import os
import sys
from typing import Final

from kaisho_cli import catalogue
from kaisho_cli.terminal import safe_lines
from kaisho_domain.refusals import Malformed

REFUSED: Final = 1
MISTAKE: Final = 2
FAILED: Final = 3
INTERRUPTED: Final = 130
BROKEN_PIPE: Final = 141

_MISTAKEN_CALLS: Final = ("INVALID_ARGUMENT", "NOT_FOUND")


def main(words: list[str] | None = None) -> int:
    # gRPC otherwise logs each reconnection on standard error.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    # No child uses gRPC, and its preparations for one that might can deadlock.
    os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            return catalogue.run(sys.argv[1:] if words is None else words)
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes again as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:
        if os.environ.get("KAISHO_TRACEBACK"):
            raise
        status, message = _explained(error)
        print(f"kaisho: {safe_lines(message)}", file=sys.stderr)
        return status


def _explained(error: Exception) -> tuple[int, str]:
    if isinstance(error, Malformed):
        return MISTAKE, str(error)
    if isinstance(error, OSError):
        return FAILED, f"{error.filename}: {error.strerror}." if error.filename else str(error) or type(error).__name__

    from kaisho.errors import CallFailed, KaishoError, Refused

    if isinstance(error, Refused):
        return REFUSED, f"refused by {error}"
    if isinstance(error, CallFailed) and error.code.name == "FAILED_PRECONDITION":
        return REFUSED, error.details
    if isinstance(error, CallFailed) and error.code.name in _MISTAKEN_CALLS:
        return MISTAKE, error.details
    if isinstance(error, CallFailed) and "failed to connect" in error.details:
        return FAILED, f"No venue answers; `kaisho up` starts one. gRPC says: {error.details.partition('error: ')[2]}"
    if isinstance(error, KaishoError):
        return FAILED, str(error)
    return FAILED, f"Unexpected {type(error).__name__}: {error}\nSet KAISHO_TRACEBACK=1 to see where."
