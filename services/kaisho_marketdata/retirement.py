"""Forgetting a retired instrument, once all that there was to say of it has been published."""

from collections.abc import Callable, Sequence

from kaisho_domain.events.risk import Retired
from kaisho_runtime.core import Core


class Retirement:
    def __init__(self, core: Core, listeners: Sequence[Callable[[str], None]]) -> None:
        self._listeners = listeners
        self._due: list[str] = []
        core.on(Retired, lambda retired: self._due.append(retired.symbol))
        core.at_step_end("retire_instruments", self._retire)

    def _retire(self) -> None:
        for symbol in self._due:
            for listener in self._listeners:
                listener(symbol)
        self._due.clear()
