"""The marks of options, and the volatilities they rest on."""

from dataclasses import dataclass, field
from fractions import Fraction

from kaisho.v1 import prices_pb2
from kaisho_domain import money
from kaisho_domain.events.funding import MarkChanged
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Refusal, Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_funding.black76 import option_value
from kaisho_funding.contracts import Contract, ContractRegistry
from kaisho_funding.index import Index
from kaisho_funding.marks import Marks
from kaisho_funding.schedule import next_multiple
from kaisho_rulebook.prices import OptionMark
from kaisho_runtime.core import Core


@stored("funding.Volatilities")
@dataclass(slots=True)
class Volatilities(Stored):
    # By option, future or asset.
    by_name: dict[str, Fraction] = field(default_factory=dict)


class OptionMarks:
    def __init__(self, core: Core, registry: ContractRegistry, index: Index, marks: Marks, rules: OptionMark) -> None:
        self._core = core
        self._registry = registry
        self._rules = rules
        self._volatilities = core.keep(Volatilities).by_name
        # The formula is slow, so it runs once a step for each option, however many of its inputs changed.
        self._stale: dict[str, Contract] = {}
        self._timer = core.timer("option mark", self._time_passed)
        registry.change_listeners.append(self._mark_stale)
        registry.removal_listeners.append(self._forget)
        marks.listeners.append(self._future_moved)
        index.source_handlers[rules.source] = self._set_volatility
        core.command(
            prices_pb2.SubmitVolatilityRequest, lambda request: self._set_volatility(request.name, request.value)
        )
        core.at_step_end("publish_option_marks", self._publish)

    def volatility(self, option: Instrument) -> Fraction | None:
        names = (option.symbol, option.underlying, option.base)
        return next((self._volatilities[name] for name in names if name in self._volatilities), None)

    def _set_volatility(self, name: str, value: str) -> Refusal | None:
        registry = self._registry
        contract = registry.contracts.get(name)
        affected = [contract, *registry.options_on(name)] if contract else registry.on_asset(name)
        if not affected:
            raise Unknown(f"{shown(name)} is not a listed option or future, or the asset of one.")
        volatility, most = money.parse_rate(value, "volatility"), self._rules.max_volatility
        if not 0 < volatility <= most:
            return Refusal(
                self._rules.rule,
                f"A volatility must be above 0 and at most {money.rate_text(most)}, not {value}; 0.6 means 60%.",
            )
        self._volatilities[name] = volatility
        for each in affected:
            self._mark_stale(each)
        return None

    def _mark_stale(self, contract: Contract) -> None:
        if contract.instrument.kind == "option" and not contract.expired:
            self._stale[contract.symbol] = contract

    def _future_moved(self, future: Contract) -> None:
        for option in self._registry.options_on(future.symbol):
            self._mark_stale(option)

    def _time_passed(self, symbol: str) -> None:
        if contract := self._registry.contracts.get(symbol):
            self._mark_stale(contract)

    def _publish(self) -> None:
        """Emits MarkChanged."""
        now_ns = self._core.now_ns
        for symbol, contract in self._stale.items():
            option = contract.instrument
            future = self._registry.contracts.get(option.underlying)
            forward = (future.mark if future else 0) or contract.index
            if not forward:
                continue
            volatility = self.volatility(option) or Fraction(0)
            years = Fraction(option.expiry_ns - now_ns, self._rules.year)
            # A price of 0 would mean that there is no mark.
            mark = max(1, option_value(option.right, forward, option.strike, volatility, years))
            if mark != contract.mark:
                contract.mark = mark
                self._core.emit(MarkChanged(symbol, mark))
            if volatility:
                self._timer.set(next_multiple(now_ns, self._rules.refresh), symbol)
        self._stale.clear()

    def _forget(self, symbol: str) -> None:
        self._volatilities.pop(symbol, None)
        self._stale.pop(symbol, None)
        self._timer.clear(symbol)
