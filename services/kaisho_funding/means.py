"""Means over a window, kept from the moments their input changes, so that idle time costs nothing."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Final

from kaisho_domain.stored import Stored, stored

# Sums of premiums over many different indices would have ever longer denominators.
_FINEST: Final = 10**30


def shortened(number: Fraction) -> Fraction:
    """Exact while that is cheap, and otherwise to 30 decimals."""
    return number if number.denominator <= _FINEST else Fraction(round(number * _FINEST), _FINEST)


@stored("funding.Mean")
@dataclass(slots=True)
class WindowMean(Stored):
    """Samples fall every `sample_ns` after the start, the last at the end, and see the value from just before them.

    Sampling each nanosecond is weighting by time. `trim` is the share of samples to drop at each extreme.
    """

    start_ns: int
    end_ns: int
    sample_ns: int = 1
    trim: Fraction = Fraction(0)
    missing_as_zero: bool = False
    value: Fraction | None = None
    # How many samples have fallen so far, and how many of them had a value.
    taken: int = 0
    counted: int = 0
    # Their sum or, for trimming, each value with its number of samples.
    total: Fraction = Fraction(0)
    runs: list[tuple[Fraction, int]] = field(default_factory=list)

    def change(self, time_ns: int, value: Fraction | None) -> None:
        """From this instant the input is `value`, or missing."""
        samples = (min(time_ns, self.end_ns) - self.start_ns) // self.sample_ns - self.taken
        if samples > 0:
            self.taken += samples
            if self.value is not None or self.missing_as_zero:
                self._count(self.value or Fraction(0), samples)
        self.value = value

    def at_end(self) -> Fraction | None:
        """The whole window's mean, if the input stays as it is. None if no sample counts."""
        whole = replace(self, runs=self.runs[:])
        whole.change(self.end_ns, None)
        if not whole.counted:
            return None
        if not self.trim:
            return whole.total / whole.counted
        dropped = int(whole.counted * self.trim)
        return _sum_between(sorted(whole.runs), dropped, whole.counted - dropped) / (whole.counted - 2 * dropped)

    def _count(self, value: Fraction, samples: int) -> None:
        self.counted += samples
        if self.trim:
            self.runs.append((value, samples))
        else:
            self.total = shortened(self.total + value * samples)


def _sum_between(runs: list[tuple[Fraction, int]], first: int, end: int) -> Fraction:
    """The sum of the samples in these places, the first included."""
    total, place = Fraction(0), 0
    for value, length in runs:
        inside = min(place + length, end) - max(place, first)
        if inside > 0:
            total = shortened(total + value * inside)
        place += length
    return total
