"""The loop that every event of every log goes through. It is apart so that it can be compiled."""

from collections.abc import Callable
from typing import Any, Final

COMPILED: Final = not __file__.endswith(".py")


def dispatch(events: list[Any], listeners: dict[type, list[Callable[[Any], None]]]) -> None:
    for event in events:
        for listener in listeners[type(event)]:
            listener(event)
