"""Seeded random numbers, with each parameter's range split between tuning and testing."""

import random


class Sampler(random.Random):
    def __new__(cls, seed: int, held_out: bool) -> "Sampler":
        return super().__new__(cls)

    def __init__(self, seed: int, held_out: bool) -> None:
        super().__init__(f"{'held out' if held_out else 'tuning'} {seed}")
        self.held_out = held_out
        # Every other tuning session is stressed, to show faults that an ordinary one seldom does.
        self.stressed = not held_out and seed % 2 == 1

    def parameter(self, low: float, high: float) -> float:
        """Tuning sees the middle half of the range. The outer quarters are held out."""
        place = self.choice((0.25, 0.749)) if self.stressed else self.uniform(0.25, 0.75)
        return low + (high - low) * ((place + 0.5) % 1 if self.held_out else place)

    def count(self, low: int, high: int) -> int:
        """A whole parameter, both ends included. The two sets may share a value where they meet."""
        return int(self.parameter(low, high + 1))

    def side(self) -> int:
        return self.choice((1, -1))

    def split(self, total: float, parts: int) -> list[float]:
        weights = [self.uniform(0.6, 1.4) for _ in range(parts)]
        return [total * weight / sum(weights) for weight in weights]
