"""Limits on an order: against the index, the account's other orders, and its position."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.orders.running_twaps import RunningTwaps
from kaisho_risk.pretrade.collars import Collars
from kaisho_risk.pretrade.self_crossing import SelfCrossing
from kaisho_risk.pretrade.size_limits import OpenValueLimits, PositionLimits
from kaisho_risk.pretrade.turnover import Turnover
from kaisho_risk.pretrade.venue_accounts import VenueAccounts
from kaisho_risk.pretrade.volume_caps import VolumeCaps


class LimitParts:
    def __init__(self, common: CommonParts, has_margin: bool) -> None:
        core, rulebook, accounts, listings = common.core, common.rulebook, common.accounts, common.listings
        self.collars = Collars(core, listings, common.prices) if rulebook.price_collars else None
        crossing = rulebook.no_self_crossing
        self.self_crossing = SelfCrossing(accounts, listings.all, crossing) if crossing else None
        self.turnover = turnover = Turnover(core)
        limits = rulebook.open_value_limits.values()
        self.twaps = RunningTwaps(accounts, common.prices) if any(each.counts_twaps for each in limits) else None
        self.open_value = OpenValueLimits(core, common.prices, turnover, self.twaps) if limits else None
        self.volume_caps: VolumeCaps | None = None
        self.position: PositionLimits | None = None
        if has_margin:
            self.volume_caps = VolumeCaps(core, listings, common.prices, common.notices, turnover)
            self.position = PositionLimits(core, accounts, listings, common.notices, self.volume_caps)
        waterfall = common.rulebook.waterfall
        self.venue_accounts = VenueAccounts(waterfall) if waterfall and waterfall.venue_never_trades else None
