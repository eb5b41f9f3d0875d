"""Limits on an order: against the index, the account's other orders, and its position."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.pretrade.collars import Collars
from kaisho_risk.pretrade.self_crossing import SelfCrossing
from kaisho_risk.pretrade.size_limits import OpenValueLimits, PositionLimits, Turnover


class LimitParts:
    def __init__(self, common: CommonParts, has_margin: bool) -> None:
        core, rulebook, accounts, listings = common.core, common.rulebook, common.accounts, common.listings
        self.collars = Collars(core, listings, common.prices) if rulebook.price_collars else None
        self.self_crossing = SelfCrossing(accounts, rulebook.no_self_crossing) if rulebook.no_self_crossing else None
        self.turnover = turnover = Turnover(core)
        self.open_value = OpenValueLimits(core, common.prices, turnover) if rulebook.open_value_limits else None
        self.position = PositionLimits(core, accounts, listings, common.notices, turnover) if has_margin else None
