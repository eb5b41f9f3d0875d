"""A bound for a loop that should end by itself, so that a mistake in it is a failure to contain and not a hang."""

from collections.abc import Iterator


class Unending(Exception):
    """A loop has gone round more often than it ever should."""


def rounds(most: int, what: str) -> Iterator[int]:
    """Stands in for `while True`: the loop must leave by `break` or `return` within this many rounds."""
    yield from range(most)
    raise Unending(f"{what} has not ended after {most} rounds.")
