"""What Redis holds of one log's history. Rows are kept in generations, so that the oldest can be dropped whole."""

from typing import Final, NamedTuple

# The first release had no generations, and its rows count as one that comes before the others.
FIRST_RELEASE: Final = -1
# Each is read by every query, so while the archive is away the newest grows instead.
MAX_GENERATIONS: Final = 32
# So many generations' worth stays in Redis although the archive has it, for the queries that want the newest rows.
_KEPT: Final = 4


class Generation(NamedTuple):
    # It holds the rows of the records after this position, up to where the next begins.
    after: int
    size: int = 0


class Marker(NamedTuple):
    # The last record included.
    position: int
    hash: bytes
    # The rows of the records up to this position must be read from the archive.
    floor: int
    generations: tuple[Generation, ...]

    def encoded(self) -> bytes:
        sizes = " ".join(f"{each.after}:{each.size}" for each in self.generations)
        return f"{self.position} {self.hash.hex()} {self.floor} {sizes}".encode()

    def readable(self) -> tuple[Generation, ...]:
        """Oldest first. The rest are below the floor, and only wait to be deleted."""
        return tuple(each for each in self.generations if each.after >= self.floor or not self.floor)

    def after_writing(self, position: int, record_hash: bytes, size: int, full: int | None) -> "Marker":
        """The rows go to a new generation if the newest has reached `full`."""
        *older, newest = self.generations
        if full is not None and newest.size >= full and len(self.generations) < MAX_GENERATIONS:
            older, newest = [*older, newest], Generation(self.position)
        return Marker(position, record_hash, self.floor, (*older, newest._replace(size=newest.size + size)))

    def with_floor_raised(self, archived: int, full: int) -> "Marker":
        """Above each generation that the archive has and that Redis need not keep."""
        kept, floor = list(self.readable()), self.floor
        while len(kept) > 1 and kept[1].after <= archived:
            if kept[0].after != FIRST_RELEASE and sum(each.size for each in kept[1:]) < _KEPT * full:
                break
            del kept[0]
            floor = kept[0].after
        return self._replace(floor=floor)


def empty_at(position: int, floor: int) -> Marker:
    return Marker(position, b"", floor, (Generation(position),))


def decoded(encoded: bytes | None) -> Marker | None:
    """None if it is absent, or is not a marker."""
    try:
        position, record_hash, *rest = (encoded or b"").decode().split(" ")
        floor, *sizes = rest or ["0", f"{FIRST_RELEASE}:0", f"{position}:0"]
        generations = tuple(Generation(*map(int, each.split(":", 1))) for each in sizes)
        return Marker(int(position), bytes.fromhex(record_hash), int(floor), generations) if generations else None
    except ValueError:
        return None
