"""The marks of futures and perpetuals."""

from collections.abc import Callable
from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.events.funding import MarkChanged
from kaisho_domain.stored import Stored, stored
from kaisho_funding.contracts import Contract, ContractRegistry
from kaisho_funding.schedule import next_multiple
from kaisho_funding.smoothing import PremiumAverage, cap
from kaisho_rulebook.prices import Smoothing
from kaisho_runtime.core import Core


@stored("funding.Averages")
@dataclass(slots=True)
class PremiumAverages(Stored):
    by_symbol: dict[str, PremiumAverage] = field(default_factory=dict)


class Marks:
    def __init__(self, core: Core, registry: ContractRegistry) -> None:
        self._core = core
        self._registry = registry
        self._averages = core.keep(PremiumAverages).by_symbol
        # The marks that moved in this step, as they stood before it. Only where they end up is published.
        self._moved: dict[str, int] = {}
        # Called with each contract whose new mark has just been published.
        self.listeners: list[Callable[[Contract], None]] = []
        self._timer = core.timer("mark", lambda symbol: registry.notify_changed(registry.contracts[symbol]))
        registry.change_listeners.append(self._update)
        registry.removal_listeners.append(self._forget)
        core.at_step_end("publish_marks", self._publish)

    def _update(self, contract: Contract) -> None:
        rules, instrument = self._core.rulebook.mark, contract.instrument
        if instrument.kind not in ("linear", "inverse"):
            return
        if rules is None or not rules.covers(instrument.product):
            contract.mark = contract.quote.last
            return
        mark = self._smoothed(contract, rules.smoothing) if rules.smoothing else _median(contract)
        if mark and mark != contract.mark:
            self._moved.setdefault(contract.symbol, contract.mark)
            contract.mark = mark

    def _smoothed(self, contract: Contract, rules: Smoothing) -> int:
        symbol, index, mid = contract.symbol, contract.index, contract.impact_mid
        if mid is None or not index:
            if self._averages.pop(symbol, None):
                self._timer.clear(symbol)
            return index
        now_ns, expiry_ns = self._core.event_ns, contract.instrument.expiry_ns
        average = self._averages.setdefault(symbol, PremiumAverage(now_ns))
        average.advance(now_ns, index, rules)
        average.target = round(mid) - index
        due_ns = average.next_move_ns(index, rules)
        if not due_ns and rules.dated and expiry_ns and abs(average.value) > money.times_down(index, rules.cap):
            due_ns = next_multiple(average.time_ns, rules.dated.refresh)
        if due_ns:
            self._timer.set(due_ns, symbol)
        else:
            self._timer.clear(symbol)
        limit = money.times_down(index, cap(rules, expiry_ns, now_ns))
        return index + max(-limit, min(average.value, limit))

    def _publish(self) -> None:
        """Emits MarkChanged."""
        for symbol, before in self._moved.items():
            contract = self._registry.contracts[symbol]
            if contract.mark != before:
                self._core.emit(MarkChanged(symbol, contract.mark))
                for listener in self.listeners:
                    listener(contract)
        self._moved.clear()

    def _forget(self, symbol: str) -> None:
        self._averages.pop(symbol, None)
        self._moved.pop(symbol, None)
        self._timer.clear(symbol)


def _median(contract: Contract) -> int:
    quote = contract.quote
    lowest, middle, _ = sorted((quote.last, quote.bid, quote.ask))
    return middle if lowest else contract.index
