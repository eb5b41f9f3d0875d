"""What happened in a run, counted from the services' own logs."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.events.matching import MarketState, StateChanged, Traded
from kaisho_domain.events.risk import Notice
from kaisho_runtime.logged import Logged

STAGES: Final = ("sell_out", "partial", "full", "assignment", "covered", "unwind")
SLOTS: Final = 288


@dataclass
class Halt:
    symbol: str
    rule: str
    start_ns: int
    end_ns: int = 0


@dataclass
class Slot:
    """A slice of the run, for the chart. Prices are 0 where there was none."""

    low: int = 0
    high: int = 0
    last: int = 0
    margin_calls: int = 0
    steps: Counter[str] = field(default_factory=Counter)


class RunStatistics:
    def __init__(self, start_ns: int, end_ns: int, slots: int = SLOTS) -> None:
        self.start_ns = start_ns
        self.end_ns = max(end_ns, start_ns + 1)
        self.slots = [Slot() for _ in range(slots)]
        # The instruments that are traded. The first one's trades are charted.
        self.symbols: list[str] = []
        self.states: dict[str, MarketState] = {}
        self.trades = 0
        self.halts: list[Halt] = []
        self.notices: Counter[str] = Counter()
        self.liquidated: set[str] = set()
        self.steps: Counter[str] = Counter()
        # By asset: what closed-out accounts owed that no insurance fund covered.
        self.deficits: Counter[str] = Counter()
        self.rules: dict[str, str] = {}
        self._halted: dict[str, Halt] = {}

    def outside_price(self, time_ns: int, price: int) -> None:
        slot = self._slot(time_ns)
        slot.low, slot.high = min(slot.low or price, price), max(slot.high, price)

    def observe(self, logged: Logged) -> None:
        if logged.log == "risk":
            for notice in logged.events((Notice,)):
                self._notice(notice, logged.time_ns)
        elif logged.log.startswith("matching"):
            for event in logged.events((Traded, StateChanged)):
                if isinstance(event, StateChanged):
                    self._state_changed(event, logged.time_ns)
                    continue
                self.trades += 1
                if event.on_book and event.symbol == self.symbols[0]:
                    self._slot(logged.time_ns).last = event.price

    def _notice(self, notice: Notice, time_ns: int) -> None:
        self.notices[notice.kind] += 1
        if notice.kind == "margin_call":
            self._slot(time_ns).margin_calls += 1
        elif notice.kind == "deficit":
            self.deficits[notice.figures["asset"]] += money.parse(notice.figures["amount"])
        elif notice.kind == "liquidation_started":
            self.liquidated.add(notice.account)
        elif notice.kind == "liquidation_step" and notice.figures["quantity"] != "0":
            stage = notice.figures["stage"]
            self.steps[stage] += 1
            self.rules.setdefault(stage, notice.rule)
            self._slot(time_ns).steps[stage] += 1

    def _state_changed(self, event: StateChanged, time_ns: int) -> None:
        """A halt is continuous trading being interrupted. Closing hours, and an auction to reopen, are not halts."""
        before = self.states.get(event.symbol, "continuous")
        self.states[event.symbol] = event.state
        if event.state not in ("auction", "halted"):
            if halt := self._halted.pop(event.symbol, None):
                halt.end_ns = time_ns
        elif before in ("continuous", "post_only") and event.symbol in self.symbols:
            self._halted[event.symbol] = Halt(event.symbol, event.rule, time_ns)
            self.halts.append(self._halted[event.symbol])

    def _slot(self, time_ns: int) -> Slot:
        place = (time_ns - self.start_ns - 1) * len(self.slots) // (self.end_ns - self.start_ns)
        return self.slots[min(max(place, 0), len(self.slots) - 1)]
