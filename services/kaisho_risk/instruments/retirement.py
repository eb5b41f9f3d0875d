"""Forgetting instruments that were delisted long ago. Risk keeps their terms, so that no symbol is used twice."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final

from kaisho_domain.events.instructions import Expire
from kaisho_domain.events.risk import Configured, Retired
from kaisho_domain.instruments import Instrument
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_risk.dispatch.dispatcher import Dispatcher
from kaisho_risk.instruments.listings import Instruments
from kaisho_runtime.core import Core

REMEMBERED_DELISTED: Final = 1000


@stored("risk.DelistedInstruments")
@dataclass(slots=True)
class DelistedInstruments(Stored):
    # Those not yet retired, oldest first. It is None until the revision that retires them is in force.
    symbols: deque[str] | None = None


class Retirement:
    def __init__(self, core: Core, dispatcher: Dispatcher, has_trades: Callable[[str], bool]) -> None:
        """`has_trades` says whether an instrument has any that could still be reviewed or cancelled."""
        self._core, self._dispatcher, self._has_trades = core, dispatcher, has_trades
        self._state, self._ended = core.keep(DelistedInstruments), core.keep(Instruments).ended
        self.on_retired: Final[list[Callable[[str], None]]] = []

    def configured(self, _: Configured) -> None:
        if self._state.symbols is None and self._core.has(Mend.INSTRUMENTS_RETIRED):
            subjects = [sent.subject for sent in self._dispatcher.unfinished()]
            expiring = {subject.symbol for subject in subjects if isinstance(subject, Expire)}
            self._state.symbols = deque(symbol for symbol in self._ended if symbol not in expiring)
            self._retire(self._state.symbols)

    def delisted(self, instrument: Instrument) -> None:
        if self._state.symbols is not None:
            self._state.symbols.append(instrument.symbol)
            self._retire(self._state.symbols)

    def _retire(self, symbols: deque[str]) -> None:
        """Emits Retired for each."""
        while len(symbols) > REMEMBERED_DELISTED and not self._has_trades(symbols[0]):
            symbol = symbols.popleft()
            for listener in self.on_retired:
                listener(symbol)
            self._core.emit(Retired(symbol))
