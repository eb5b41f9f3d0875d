"""An account's position in one instrument (C-12), with the open orders that could change it."""

from dataclasses import dataclass

from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.stored import Stored, stored


@stored("risk.Holding")
@dataclass(slots=True)
class Holding(Stored):
    """A position, or a change in one. Values are in fine parts, signed as `Instrument.value` signs them."""

    quantity: int = 0
    # What gains are measured from: the value at execution, or at the last daily settlement.
    cost: int = 0
    # The value at execution.
    entry: int = 0
    # The part that has been through a rollover, and the execution value of the rest; both unsigned.
    aged: int = 0
    fresh: int = 0
    # Accrued and not yet booked, in money: charges to pay, and funding to receive.
    charges: int = 0
    funding: int = 0

    def add(self, change: "Holding") -> None:
        self.quantity += change.quantity
        self.cost += change.cost
        self.entry += change.entry
        self.aged += change.aged
        self.fresh += change.fresh
        self.charges += change.charges
        self.funding += change.funding

    def undoing(self) -> "Holding":
        """The change that takes this one back."""
        return Holding(
            quantity=-self.quantity,
            cost=-self.cost,
            entry=-self.entry,
            aged=-self.aged,
            fresh=-self.fresh,
            charges=-self.charges,
            funding=-self.funding,
        )

    def part(self, size: int) -> "Holding":
        """What closing this much takes with it: the oldest part first, and accruals rounded against the account."""
        whole = abs(self.quantity)
        aged = min(size, self.aged)
        return Holding(
            quantity=size if self.quantity > 0 else -size,
            cost=self.cost * size // whole,
            entry=self.entry * size // whole,
            aged=aged,
            fresh=self.fresh * (size - aged) // (whole - self.aged) if size > aged else 0,
            charges=-(-self.charges * size // whole),
            funding=self.funding * size // whole,
        )


def opened(instrument: Instrument, quantity: int, price: int) -> Holding:
    """An option's premium is paid at the trade, so it is carried at no cost."""
    value = instrument.value(quantity, price)
    return Holding(quantity, 0 if instrument.kind == "option" else value, value, 0, abs(value))


@stored("risk.Exposure")
@dataclass(slots=True)
class Exposure(Stored):
    held: Holding
    # Continuous funding has been booked up to here.
    funded_ns: int = 0
    # What is left of the working orders on each side, and its value at their limits (price x quantity).
    buying: int = 0
    selling: int = 0
    buying_value: int = 0
    selling_value: int = 0
    # Of those, what is classed as closing.
    closing: int = 0

    def working(self, side: int) -> int:
        return self.buying if side == BUY else self.selling

    def count(self, side: int, quantity: int, price: int) -> None:
        if side == BUY:
            self.buying += quantity
            self.buying_value += quantity * price
        else:
            self.selling += quantity
            self.selling_value += quantity * price

    def closable(self, side: int) -> int:
        """How much of the position is left for another order on this side to close."""
        return max(0, -side * self.held.quantity - self.closing)
