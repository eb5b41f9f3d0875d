"""The operator's powers over accounts and products."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.margin import MarginParts
from kaisho_risk.assembly.orders import OrderParts
from kaisho_risk.assembly.pretrade import LimitParts
from kaisho_risk.controls.active_controls import ActiveControls
from kaisho_risk.controls.end_dates import PerpetualEnds
from kaisho_risk.controls.enforcement import Enforcer
from kaisho_risk.controls.far_orders import FarOrderRemoval
from kaisho_risk.controls.position_migration import PositionMigration
from kaisho_risk.controls.reductions import ReductionDemands
from kaisho_risk.controls.replacement import Replacements
from kaisho_risk.controls.restrictions import TradingRestrictions
from kaisho_risk.controls.rights import Rights


class ControlParts:
    def __init__(self, common: CommonParts, orders: OrderParts, margin: MarginParts | None, limits: LimitParts) -> None:
        core, rulebook, accounts, listings = common.core, common.rulebook, common.accounts, common.listings
        self.active: ActiveControls | None = None
        self.enforcer: Enforcer | None = None
        self.rights: Rights | None = None
        self.replacements: Replacements | None = None
        if rulebook.far_orders:
            FarOrderRemoval(accounts, listings, common.prices, common.requests, common.canceller, rulebook.far_orders)
        on_orders = rulebook.restrictions or rulebook.reductions
        if not (on_orders or rulebook.rights_adjustments or rulebook.replacement or rulebook.end_dates):
            return
        self.active = active = ActiveControls(core, accounts, common.requests, common.notices)
        if on_orders:
            self.enforcer = Enforcer(listings, common.canceller, active, margin.sell_out if margin else None)
            if rulebook.restrictions:
                TradingRestrictions(accounts, listings, active, self.enforcer, rulebook.restrictions)
            if rulebook.reductions:
                ReductionDemands(accounts, listings, active, self.enforcer, limits.position, rulebook.reductions)
        if rights := rulebook.rights_adjustments:
            self.rights = Rights(core, accounts, listings, common.ledger, common.notices, active, rights)
        if rulebook.replacement:
            calls, auction = (margin.calls, margin.auction) if margin else (None, None)
            migration = PositionMigration(
                core, accounts, listings, common.feed, common.dispatcher, common.notices, calls
            )
            self.replacements = Replacements(
                core, accounts, listings, orders.registry, common.dispatcher, orders.sender, common.canceller, active,
                migration, auction, rulebook.replacement,
            )  # fmt: skip
        if rulebook.end_dates:
            PerpetualEnds(core, listings, active, rulebook.end_dates)
