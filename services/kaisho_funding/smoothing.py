"""An exponential average of a contract's premium, and its cap."""

from dataclasses import dataclass
from fractions import Fraction

from kaisho_domain import money
from kaisho_domain.stored import Stored, stored
from kaisho_funding.schedule import next_multiple
from kaisho_rulebook.prices import Smoothing


@stored("funding.Average")
@dataclass(slots=True)
class PremiumAverage(Stored):
    """It starts from nothing and moves towards `target` at each step of the clock. Both are amounts of price."""

    time_ns: int
    target: int = 0
    value: int = 0

    def advance(self, time_ns: int, index: int, rules: Smoothing) -> None:
        steps = time_ns // rules.step - self.time_ns // rules.step
        self.time_ns = max(self.time_ns, time_ns)
        gap = self.value - self.target
        if steps <= 0 or not gap:
            return
        span = rules.span // rules.step
        # After 50 spans, less than 1e-43 of a gap is left.
        steps = min(steps, 50 * span)
        left = abs(gap) * (span - 1) ** steps // (span + 1) ** steps
        if left <= money.times_down(index, rules.settles_within):
            left = 0
        self.value = self.target + (left if gap > 0 else -left)

    def next_move_ns(self, index: int, rules: Smoothing) -> int:
        """When it will have moved far enough to publish, or a third of a span at most; 0 once it has settled."""
        gap = abs(self.value - self.target)
        if not gap:
            return 0
        span = rules.span // rules.step
        steps = money.times_down(index, rules.resolution) * (span + 1) // (2 * gap)
        return next_multiple(self.time_ns, rules.step) + max(0, min(steps, span // 3) - 1) * rules.step


def cap(rules: Smoothing, expiry_ns: int, now_ns: int) -> Fraction:
    dated = rules.dated
    if dated is None or not expiry_ns:
        return rules.cap
    beyond_ns = min(max(expiry_ns - now_ns, dated.near), dated.far) - dated.near
    return rules.cap + (dated.cap - rules.cap) * Fraction(beyond_ns, dated.far - dated.near)
