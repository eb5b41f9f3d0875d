"""Traded volume over the last so many days."""

from collections import deque
from dataclasses import dataclass, field

from kaisho_domain.stored import Stored, stored
from kaisho_domain.times import DAY, HOUR


@stored("risk.Volume")
@dataclass(slots=True)
class Volume(Stored):
    """Kept by the hour, so a trade stops counting up to an hour early."""

    hours: deque[tuple[int, int]] = field(default_factory=deque)
    total: int = 0

    def add(self, now_ns: int, days: int, amount: int) -> None:
        hour = now_ns // HOUR
        self.total = self.within(now_ns, days) + amount
        while self.hours and self.hours[0][0] <= _too_old(now_ns, days):
            self.hours.popleft()
        if self.hours and self.hours[-1][0] == hour:
            amount += self.hours.pop()[1]
        self.hours.append((hour, amount))

    def take_back(self, time_ns: int, amount: int) -> None:
        for index, (hour, volume) in enumerate(self.hours):
            if hour == time_ns // HOUR:
                self.hours[index] = (hour, volume - amount)
                self.total -= amount
                return

    def within(self, now_ns: int, days: int) -> int:
        total = self.total
        for hour, amount in self.hours:
            if hour > _too_old(now_ns, days):
                break
            total -= amount
        return total


def _too_old(now_ns: int, days: int) -> int:
    return (now_ns - days * DAY) // HOUR
