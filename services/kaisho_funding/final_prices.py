"""The prices that expiring contracts settle at."""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho.v1 import prices_pb2
from kaisho_domain import money, times
from kaisho_domain.events.funding import FinalPrice
from kaisho_domain.refusals import Refusal, Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_funding.black76 import in_the_money
from kaisho_funding.contracts import Contract, ContractRegistry
from kaisho_funding.index import Index
from kaisho_funding.means import WindowMean
from kaisho_rulebook.prices import FinalPricing
from kaisho_runtime.core import Core


@stored("funding.Windows")
@dataclass(slots=True)
class Windows(Stored):
    by_symbol: dict[str, WindowMean] = field(default_factory=dict)


class FinalPrices:
    def __init__(self, core: Core, registry: ContractRegistry, index: Index) -> None:
        self._core = core
        self._registry = registry
        self._windows = core.keep(Windows).by_symbol
        tables = core.rulebook.final_prices.values()
        self._rules: dict[str, FinalPricing] = {
            product: table for table in tables for product in core.rulebook.products if table.covers(product)
        }
        self._timer = core.timer("expiry", self._expire)
        registry.change_listeners.append(self._update)
        registry.removal_listeners.append(self._forget)
        for table in tables:
            if table.reference_source:
                index.source_handlers[table.reference_source] = self._set_reference
        core.command(prices_pb2.SetReferenceRateRequest, lambda given: self._set_reference(given.symbol, given.value))

    def _update(self, contract: Contract) -> None:
        symbol, expiry_ns = contract.symbol, contract.instrument.expiry_ns
        if not expiry_ns:
            if symbol in self._windows:
                self._forget(symbol)
            return
        rules = self._rules.get(contract.instrument.product)
        start_ns = expiry_ns - (rules.window if rules else 0)
        window = self._windows.get(symbol)
        if window is None or (window.start_ns, window.end_ns) != (start_ns, expiry_ns):
            window = self._windows[symbol] = WindowMean(start_ns, expiry_ns)
            self._timer.set(expiry_ns, symbol)
        if contract.index and contract.index != window.value:
            window.change(self._core.event_ns, Fraction(contract.index))

    def _set_reference(self, symbol: str, value: str) -> Refusal | None:
        contract = self._registry.contracts.get(symbol) or self._registry.delisted.get(symbol)
        if contract is None:
            raise Unknown(f"There is no instrument {shown(symbol)}.")
        rate, expiry_ns = money.parse_positive(value, "reference rate"), contract.instrument.expiry_ns
        rules = self._rules.get(contract.instrument.product)
        if rules is None or not rules.reference_source or not expiry_ns:
            return Refusal(self._rule(contract), f"{symbol} does not settle on a reference rate.")
        if contract.expired:
            return Refusal(rules.rule, f"{symbol} was settled at {times.instant_text(expiry_ns)}.")
        contract.reference_rate = rate
        return None

    def _expire(self, symbol: str) -> None:
        contract = self._registry.contracts[symbol]
        future = self._registry.contracts.get(contract.instrument.underlying)
        if contract.instrument.kind != "option":
            self._settle_future(contract)
        elif future and not future.expired and 0 < future.instrument.expiry_ns <= self._core.now_ns:
            self._settle_future(future)
        else:
            # Its future was removed, or given a later date.
            self._settle_option(contract, (future.mark if future else 0) or contract.index or None)

    def _settle_future(self, future: Contract) -> None:
        mean = self._windows[future.symbol].at_end()
        price = future.reference_rate or (round(mean) if mean else future.index) or None
        self._settle(future, self._rule(future), price)
        for option in self._registry.options_on(future.symbol):
            if not option.expired:
                self._settle_option(option, price)

    def _settle_option(self, option: Contract, future_price: int | None) -> None:
        terms, marked = option.instrument, self._core.rulebook.option_mark
        price = None if future_price is None else in_the_money(terms.right, future_price, terms.strike)
        self._settle(option, marked.rule if marked else self._rule(option), price)

    def _settle(self, contract: Contract, rule: str, price: int | None) -> None:
        """Emits FinalPrice."""
        contract.expired, contract.final_price = True, price
        self._core.emit(FinalPrice(contract.symbol, rule, price))
        self._registry.notify_removed(contract.symbol)

    def _rule(self, contract: Contract) -> str:
        rules = self._rules.get(contract.instrument.product)
        return rules.rule if rules else self._core.rulebook.common.time

    def _forget(self, symbol: str) -> None:
        self._windows.pop(symbol, None)
        self._timer.clear(symbol)
