"""Each instrument's average daily volume, for the limits that follow it."""

from dataclasses import dataclass, field

from kaisho_domain import money
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.orders import Fill
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.volumes import Volume
from kaisho_runtime.core import Core


@stored("risk.Turnovers")
@dataclass(slots=True)
class Turnovers(Stored):
    """By symbol: the quantity traded on the book, and its value in the quote asset."""

    by_symbol: dict[str, tuple[Volume, Volume]] = field(default_factory=dict)


def _value(instrument: Instrument, quantity: int, price: int) -> int:
    return quantity if instrument.kind == "inverse" else money.divide_up(quantity * price, money.ONE)


class Turnover:
    def __init__(self, core: Core) -> None:
        self._core = core
        limit = core.rulebook.position_limit
        spans = [each.days for each in core.rulebook.open_value_limits.values() if each.volume_share]
        # 0 if no limit follows volume, so that none need be counted.
        self.days = max([*spans, limit.days if limit and (limit.volume_share or limit.volume_floor) else 0])
        self._volumes = core.keep(Turnovers).by_symbol

    def filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        if side == BUY and fill.kind in ("continuous", "auction"):
            volumes = self._volumes.setdefault(instrument.symbol, (Volume(), Volume()))
            for volume, amount in zip(
                volumes, (fill.quantity, _value(instrument, fill.quantity, fill.price)), strict=True
            ):
                if fill.cancelled:
                    volume.take_back(fill.time_ns, amount)
                else:
                    volume.add(self._core.now_ns, self.days, amount)

    def retired(self, symbol: str) -> None:
        self._volumes.pop(symbol, None)

    def daily(self, symbol: str, days: int) -> tuple[int, int]:
        """The average day's quantity and value."""
        volumes = self._volumes.get(symbol)
        now_ns = self._core.now_ns
        return (volumes[0].within(now_ns, days) // days, volumes[1].within(now_ns, days) // days) if volumes else (0, 0)
