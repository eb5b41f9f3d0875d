"""The operator's powers over accounts and products."""

from kaisho_risk.assembly.risk import Risk
from kaisho_risk.controls.active_controls import ActiveControls
from kaisho_risk.controls.end_dates import PerpetualEnds
from kaisho_risk.controls.enforcement import Enforcer
from kaisho_risk.controls.far_orders import FarOrderRemoval
from kaisho_risk.controls.reductions import ReductionDemands
from kaisho_risk.controls.replacement import Replacements
from kaisho_risk.controls.restrictions import TradingRestrictions
from kaisho_risk.controls.rights import Rights


def install(risk: Risk) -> None:
    rulebook = risk.rulebook
    if rulebook.far_orders:
        FarOrderRemoval(risk, rulebook.far_orders)
    on_orders = rulebook.restrictions or rulebook.reductions
    if not (on_orders or rulebook.rights_adjustments or rulebook.replacement or rulebook.end_dates):
        return
    controls = ActiveControls(risk)
    if on_orders:
        enforcer = Enforcer(controls)
        if rulebook.restrictions:
            TradingRestrictions(controls, enforcer, rulebook.restrictions)
        if rulebook.reductions:
            ReductionDemands(controls, enforcer, rulebook.reductions)
    if rulebook.rights_adjustments:
        Rights(controls, rulebook.rights_adjustments)
    if rulebook.replacement:
        Replacements(controls, rulebook.replacement)
    if rulebook.end_dates:
        PerpetualEnds(controls, rulebook.end_dates)
