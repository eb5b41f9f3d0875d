"""Supervising a running local venue."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Final, NoReturn

from kaisho_local.children import Children
from kaisho_local.errors import LocalError

MAX_RESTARTS_A_MINUTE: Final = 5
# Trading goes on without these.
_DISPENSABLE: Final = ("traders", "console", "archive")


def supervise(children: Children, say: Callable[[str], None]) -> NoReturn:
    """Restart a process that was killed. One that stopped on an error would meet it again, so that ends the venue."""
    restarts: Counter[tuple[str, int]] = Counter()
    while True:
        time.sleep(0.2)
        minute = int(time.monotonic() // 60)
        for name, status in children.dead().items():
            exit_message = children.exit_message(name, status)
            exhausted = restarts[name, minute] >= MAX_RESTARTS_A_MINUTE
            if name in _DISPENSABLE and (status >= 0 or exhausted):
                say(f"{exit_message}\nThe venue carries on without {name}.")
                children.stop([name])
            elif status > 0 or exhausted:
                raise LocalError(exit_message)
            else:
                say(f"{exit_message if status else name + ' was told to stop.'} Starting it again.")
                restarts[name, minute] += 1
                children.start(name)
