"""State that is seldom read, kept compressed."""

import zlib
from dataclasses import dataclass
from typing import Any

from kaisho_domain.stored import Stored, stored
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView


@stored("runtime.Bundle")
@dataclass(slots=True)
class Bundle(Stored):
    count: int
    deflated: bytes

    def values(self) -> list[Any]:
        """New copies each time."""
        return columns.decode(ColumnView(zlib.decompress(self.deflated)), self.count)

    def unpacked(self) -> object:
        """Another build of zlib may give other bytes for the same values."""
        return self.values()


def bundle_of(values: list[Any]) -> Bundle:
    return Bundle(len(values), zlib.compress(columns.encode(values), 1))
