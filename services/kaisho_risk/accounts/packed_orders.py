"""An account's older finished orders, packed so that their client order ids stay taken at little cost (C-11)."""

from array import array
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.order import Order
from kaisho_risk.accounts.order_page import OrderPage

PAGE_SIZE: Final = 32
_TAGS: Final = 256


class PageIndex:
    """A hash table from client order ids to the pages that may have them, at four bytes a slot.

    A slot holds a page's number and a few bits of the id's hash. Nothing is ever taken out: a full index is built anew.
    Hashes differ between processes, which changes no answer, since the page has the last word.
    """

    def __init__(self, pages: list[OrderPage]) -> None:
        self._size = 3 * PAGE_SIZE * len(pages) + 3
        self._slots = array("I", [0]) * self._size
        self.room = 2 * self._size // 3
        # How many pages have been dropped since it was built.
        self.dropped = 0
        for number, page in enumerate(pages):
            for client_order_id in page.client_order_ids():
                self.add(client_order_id, number)

    def add(self, client_order_id: str, page: int) -> None:
        code = _code(client_order_id)
        slot = code // _TAGS % self._size
        while self._slots[slot]:
            slot = (slot + 1) % self._size
        self._slots[slot] = (page + self.dropped + 1) * _TAGS + code % _TAGS
        self.room -= 1

    def pages(self, client_order_id: str) -> list[int]:
        code = _code(client_order_id)
        slot = code // _TAGS % self._size
        found: list[int] = []
        while entry := self._slots[slot]:
            if entry % _TAGS == code % _TAGS and entry // _TAGS > self.dropped:
                found.append(entry // _TAGS - 1 - self.dropped)
            slot = (slot + 1) % self._size
        return found


def _code(client_order_id: str) -> int:
    return hash(client_order_id) & 0xFFFF_FFFF_FFFF


@stored("risk.PackedOrders")
@dataclass(slots=True, eq=False)
class PackedOrders(Stored):
    """In the order that they finished."""

    pages: list[OrderPage] = field(default_factory=list)
    count: int = 0
    # How many at the start of the first page have been forgotten.
    forgotten: int = 0
    # Those that have changed since they were packed, by client order id, until they are packed again.
    corrected: dict[str, Order] = field(default_factory=dict)
    index: PageIndex | None = field(default=None, init=False)

    def append(self, order: Order) -> None:
        pages, index = self.pages, self.index
        if not pages or pages[-1].count == PAGE_SIZE:
            pages.append(OrderPage(order.account, order.order_id, order.time_ns))
        pages[-1].append(order)
        self.count += 1
        if index is not None and index.room:
            index.add(order.client_order_id, len(pages) - 1)
        else:
            self.index = None

    def forget_oldest(self) -> None:
        if self.corrected:
            self.corrected.pop(self.pages[0].client_order_ids()[self.forgotten], None)
        self.count -= 1
        self.forgotten += 1
        if self.forgotten == PAGE_SIZE:
            del self.pages[0]
            self.forgotten = 0
            if self.index is not None:
                self.index.dropped += 1

    def has(self, client_order_id: str) -> bool:
        return self._page_of(client_order_id) is not None

    def order(self, client_order_id: str, with_fills: bool) -> Order | None:
        """A copy, unless it is among the corrected."""
        page = self._page_of(client_order_id)
        if page is None:
            return None
        corrected = self.corrected.get(client_order_id)
        return corrected or page.order(page.place_of(client_order_id), client_order_id, with_fills)

    def pack_a_correction(self) -> None:
        order = self.corrected.pop(next(iter(self.corrected)))
        page = self._page_of(order.client_order_id)
        assert page is not None
        page.replace(page.place_of(order.client_order_id), order)

    def _page_of(self, client_order_id: str) -> OrderPage | None:
        index = self.index
        if index is None:
            index = self.index = PageIndex(self.pages)
        for number in index.pages(client_order_id):
            if self.pages[number].place_of(client_order_id) >= (0 if number else self.forgotten):
                return self.pages[number]
        return None
