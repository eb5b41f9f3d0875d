"""What funding knows of each instrument, and the listeners that are called when that changes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from kaisho_domain.events.funding import IndexChanged
from kaisho_domain.events.matching import MarketState, Quote, StateChanged
from kaisho_domain.events.risk import Configured, Delisted, Listed
from kaisho_domain.indices import pair_index
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core

MAX_DELISTED: Final = 1000


@stored("funding.Contract")
@dataclass(slots=True)
class Contract(Stored):
    instrument: Instrument
    quote: Quote
    state: MarketState = "continuous"
    index: int = 0
    mark: int = 0
    reference_rate: int = 0
    expired: bool = False
    final_price: int | None = None

    @property
    def symbol(self) -> str:
        return self.instrument.symbol

    @property
    def impact_mid(self) -> Fraction | None:
        bid, ask = self.quote.impact_bid, self.quote.impact_ask
        return None if bid is None or ask is None else (bid + ask) / 2


@stored("funding.Board", renamed={"delisted": "retired"})
@dataclass(slots=True)
class ContractsState(Stored):
    indices: dict[str, int] = field(default_factory=dict)
    contracts: dict[str, Contract] = field(default_factory=dict)
    # The latest to be delisted, so that a final price can still be read.
    delisted: dict[str, Contract] = field(default_factory=dict)


class ContractRegistry:
    def __init__(self, core: Core) -> None:
        self._core = core
        state = core.keep(ContractsState)
        self.indices = state.indices
        self.contracts = state.contracts
        self.delisted = state.delisted
        # Called in order after anything about a live contract changes. Each remembers what it saw last.
        self.change_listeners: list[Callable[[Contract], None]] = []
        # Called with the symbol of one that has expired or been delisted.
        self.removal_listeners: list[Callable[[str], None]] = []
        self._by_asset: dict[str, dict[str, Contract]] = {}
        self._by_future: dict[str, dict[str, Contract]] = {}
        for contract in self.contracts.values():
            self._add_to_lookups(contract)
        core.on(Configured, self._configured)
        core.on(Listed, self._listed)
        core.on(Delisted, self._delisted)
        core.on(Quote, self._quoted)
        core.on(StateChanged, self._state_changed)

    def set_index(self, asset: str, price: int) -> None:
        """Emits IndexChanged if the price differs from the last."""
        if self.indices.get(asset) == price:
            return
        self.indices[asset] = price
        self._core.emit(IndexChanged(asset, price))
        for part in dict.fromkeys([asset, *asset.split("/")]):
            for contract in self.on_asset(part):
                self._reindex(contract)

    def notify_changed(self, contract: Contract) -> None:
        if not contract.expired:
            for listener in self.change_listeners:
                listener(contract)

    def notify_removed(self, symbol: str) -> None:
        for listener in self.removal_listeners:
            listener(symbol)

    def on_asset(self, asset: str) -> list[Contract]:
        return _in_order(self._by_asset.get(asset))

    def options_on(self, future: str) -> list[Contract]:
        return _in_order(self._by_future.get(future))

    def _reindex(self, contract: Contract) -> None:
        instrument = contract.instrument
        contract.index = pair_index(instrument.base, instrument.quote, self._core.rulebook.currency, self.indices)
        self.notify_changed(contract)

    def _lookups(self, instrument: Instrument) -> list[tuple[dict[str, dict[str, Contract]], str]]:
        lookups = [(self._by_asset, instrument.base)]
        if instrument.quote != self._core.rulebook.currency:
            lookups.append((self._by_asset, instrument.quote))
        if instrument.kind == "option":
            lookups.append((self._by_future, instrument.underlying))
        return lookups

    def _add_to_lookups(self, contract: Contract) -> None:
        for lookup, key in self._lookups(contract.instrument):
            lookup.setdefault(key, {})[contract.symbol] = contract

    def _remove_from_lookups(self, contract: Contract) -> None:
        for lookup, key in self._lookups(contract.instrument):
            lookup.get(key, {}).pop(contract.symbol, None)
            if not lookup.get(key):
                lookup.pop(key, None)

    def _configured(self, _: Configured) -> None:
        for contract in self.contracts.values():
            self._reindex(contract)

    def _listed(self, event: Listed) -> None:
        symbol = event.instrument.symbol
        contract = self.contracts.get(symbol)
        if contract is None:
            self.delisted.pop(symbol, None)
            contract = self.contracts[symbol] = Contract(event.instrument, Quote(symbol, 0, 0, 0, None, None))
        else:
            self._remove_from_lookups(contract)
            contract.instrument = event.instrument
        self._add_to_lookups(contract)
        self._reindex(contract)

    def _delisted(self, event: Delisted) -> None:
        if contract := self.contracts.pop(event.symbol, None):
            self._remove_from_lookups(contract)
            self.notify_removed(event.symbol)
            self.delisted[event.symbol] = contract
            if len(self.delisted) > MAX_DELISTED:
                del self.delisted[next(iter(self.delisted))]

    def _quoted(self, quote: Quote) -> None:
        if contract := self.contracts.get(quote.symbol):
            contract.quote = quote
            self.notify_changed(contract)

    def _state_changed(self, event: StateChanged) -> None:
        if contract := self.contracts.get(event.symbol):
            contract.state = event.state
            self.notify_changed(contract)


def _in_order(contracts: dict[str, Contract] | None) -> list[Contract]:
    """By symbol, since the order of insertion is not the same after a restore."""
    return [contracts[symbol] for symbol in sorted(contracts)] if contracts else []
