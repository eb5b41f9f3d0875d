"""Which accounts need assessing. A price move looks only at those whose band it has left.

Each account is given a band around every price that it depends on, so narrow that even if all of them moved to their
edges at once, its equity could not reach the nearest level at which something happens.
"""

import heapq
from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.instruments import money_up
from kaisho_domain.revisions import Mend
from kaisho_domain.stored import Stored, stored
from kaisho_domain.times import SECOND
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.margin.funding import Funding
from kaisho_runtime.core import Core

# A price is a symbol's valuation, or (after this mark, which no symbol begins with) an asset's worth.
_ASSET: Final = "@"
# A move of one part in a price moves equity by up to one part of notional and a requirement by up to one more; an
# inverse contract adds a third to both within the widest band, a quarter. Half the room is left for funding to use.
_SAFETY: Final = 6
_WIDEST: Final = 4


@stored("risk.Watched")
@dataclass(slots=True)
class MonitorRecords(Stored):
    # By account, then price: the lowest and highest that need no attention.
    bands: dict[str, dict[str, tuple[int, int]]] = field(default_factory=dict)
    # To be assessed at the next pause; and, having only passed a check of their own, at the next price move.
    changed: dict[str, bool] = field(default_factory=dict)
    stale: dict[str, bool] = field(default_factory=dict)


@dataclass(slots=True)
class Headroom:
    # How far equity is from the nearest level at which something happens; None if there is none.
    nearest: int | None
    # How much its orders could hold before any did; 0 where an order's margin depends on the others.
    for_orders: int
    # How many times the value of a position its margin can be.
    multiple: int = 1


class MarginMonitor:
    def __init__(self, core: Core, accounts: Accounts, listings: Listings, prices: Prices, funding: Funding) -> None:
        self._core, self._prices, self._funding = core, prices, funding
        self._accounts, self._instruments = accounts.by_id, listings.all
        records = core.keep(MonitorRecords)
        self._bands, self._changed, self._stale = records.bands, records.changed, records.stale
        self._moved: dict[str, bool] = {}
        # By price: heaps of (-lowest, account) and (highest, account). Entries outlive the bands that made them.
        self._heaps: dict[str, tuple[list[tuple[int, str]], list[tuple[int, str]]]] = {}
        self._entries = self._kept = 0
        self._flat = core.rulebook.flat_margin is not None
        self._orders_can_lose = core.has(Mend.ORDER_LOSSES_HELD)
        tiered = core.rulebook.tiered_margin
        # A corporate floor, or maintenance margin that follows the index, can be above what an order's check keeps.
        self._orders_can_fail = self._orders_can_lose and (
            tiered is None or tiered.maintenance > 1 or core.rulebook.sell_out is not None
        )
        self._rebuild()
        self._drifted = core.timer("accrual", lambda account_id: self.touch(self._accounts[account_id]))

    def touch(self, account: Account) -> None:
        self._changed[account.id] = True
        account.assured = 0

    def orders_grew(self, account: Account) -> None:
        held, rate = account.order_margin, account.rate
        if self._orders_can_lose and rate is not None and rate.numerator < rate.denominator:
            # Within its bands an order can lose more than its margin, though not more than its value.
            held = held * rate.denominator // rate.numerator
        if not account.assured or held > account.assured:
            (self._changed if self._orders_can_fail else self._stale)[account.id] = True

    def assured(self, account: Account) -> int:
        """What is surely free for more orders, with no need to value the account."""
        return 0 if self._moved else account.assured - account.order_margin - account.reserved

    def index_moved(self, asset: str) -> None:
        self._moved[_ASSET + asset] = True

    def valuation_moved(self, symbol: str) -> None:
        self._moved[symbol] = True

    def has_due(self) -> bool:
        """Whether any account needs assessing, counting those whose bands the latest prices have left."""
        if self._moved:
            self._changed.update(self._stale)
            for price in self._moved:
                self._collect(price)
            self._moved.clear()
        return bool(self._changed)

    def due(self) -> list[Account]:
        accounts = [self._accounts[account_id] for account_id in self._changed]
        accounts.sort(key=_number)
        return accounts

    def assessed(self, account: Account, room: Headroom) -> None:
        del self._changed[account.id]
        self._stale.pop(account.id, None)
        self._band(account, room)

    def _level(self, price: str) -> int:
        if price[0] != _ASSET:
            return self._prices.valuation(self._instruments[price])
        asset = price[1:]
        if index := self._prices.indices.get(asset, 0):
            return index * money.ONE
        worth = self._prices.worth(asset)
        return money.times_down(money.ONE * money.ONE, worth) if worth else 0

    def _collect(self, price: str) -> None:
        if price not in self._heaps:
            return
        level = self._level(price)
        for heap, bound in zip(self._heaps[price], (-level, level), strict=True):
            while heap and heap[0][0] < bound:
                account_id = heapq.heappop(heap)[1]
                band = self._bands.get(account_id, {}).get(price)
                if band is not None and not band[0] <= level <= band[1]:
                    self._changed[account_id] = True

    def _band(self, account: Account, found: Headroom) -> None:
        account.assured = 0
        if found.nearest is None and found.for_orders <= 0:
            self._bands.pop(account.id, None)
            self._drifted.clear(account.id)
            return
        prices, at_stake = self._depends_on(account)
        at_stake *= found.multiple if self._orders_can_lose else 1
        room = found.for_orders if found.nearest is None else found.nearest
        whole = max(at_stake * _SAFETY, room * _WIDEST) or 1
        account.assured = max(0, found.for_orders - min(room, money.divide_up(at_stake * _SAFETY, _WIDEST)))
        before, bands = self._bands.get(account.id, {}), {}
        for price in prices:
            level = self._level(price)
            # Most accounts have the widest band, and the product would not fit a machine word.
            reach = level // _WIDEST if whole == room * _WIDEST else level * room // whole
            band = before.get(price)
            # A band is made a little narrower than it may be, so that it can usually stay when the account changes.
            if band is None or not level - reach <= band[0] <= level <= band[1] <= level + reach:
                band = (level - reach * 3 // 4, level + reach * 3 // 4)
                self._push(account.id, price, band)
            bands[price] = band
        self._bands[account.id] = bands
        if self._entries > 8 * len(self._bands) + 4096 + 2 * self._kept:
            self._rebuild()
        if wait_ns := self._funding.time_to_drift(account, room // 2):
            self._drifted.set(money.step_up(self._core.now_ns + wait_ns, SECOND), account.id)
        else:
            self._drifted.clear(account.id)

    def _depends_on(self, account: Account) -> tuple[list[str], int]:
        """The prices that bear on an account, and the sum of all that they apply to."""
        prices: list[str] = []
        at_stake = 0
        for asset, balance in account.balances.items():
            if balance and asset != account.terms.margin_currency:
                prices.append(_ASSET + asset)
                worth = self._prices.worth(asset)
                at_stake += money.times_up(abs(balance), worth) if worth else 0
        for symbol, exposure in account.exposures.items():
            # Under flat margin an order's hold does not move with any price, though what it could lose does.
            orders = exposure.buying + exposure.selling if self._orders_can_lose or not self._flat else 0
            size = abs(exposure.held.quantity) + orders
            if not size:
                continue
            underlying = self._instruments[symbol].underlying
            for each in (symbol, underlying) if underlying else (symbol,):
                instrument = self._instruments[each]
                if instrument.kind == "spot":
                    continue
                prices.append(each)
                level = self._prices.valuation(instrument)
                if self._flat or each not in self._prices.marks:
                    prices.append(_ASSET + instrument.base)
                    level = max(level, self._prices.index(instrument))
                at_stake += money_up(instrument.notional(size, level)) if level else 0
        return prices, at_stake

    def _push(self, account_id: str, price: str, band: tuple[int, int]) -> None:
        if price not in self._heaps:
            self._heaps[price] = ([], [])
        lows, highs = self._heaps[price]
        heapq.heappush(lows, (-band[0], account_id))
        heapq.heappush(highs, (band[1], account_id))
        self._entries += 1

    def _rebuild(self) -> None:
        self._heaps.clear()
        self._entries = 0
        for account_id, bands in self._bands.items():
            for price, band in bands.items():
                self._push(account_id, price, band)
        self._kept = self._entries


def _number(account: Account) -> int:
    return account.number
