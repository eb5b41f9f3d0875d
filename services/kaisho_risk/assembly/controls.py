"""The operator's powers over accounts and products."""

from kaisho_risk.assembly.risk import Risk
from kaisho_risk.controls.active_controls import Board
from kaisho_risk.controls.end_dates import PerpetualEnds
from kaisho_risk.controls.enforcement import Enforcer
from kaisho_risk.controls.far_orders import FarOrderRemoval
from kaisho_risk.controls.reductions import ReductionDemands
from kaisho_risk.controls.replacement import Replacements
from kaisho_risk.controls.restrictions import Restricting
from kaisho_risk.controls.rights import Rights


def install(risk: Risk) -> None:
    rulebook = risk.rulebook
    if rulebook.far_orders:
        FarOrderRemoval(risk, rulebook.far_orders)
    on_orders = rulebook.restrictions or rulebook.reductions
    if not (on_orders or rulebook.rights_adjustments or rulebook.replacement or rulebook.end_dates):
        return
    board = Board(risk)
    if on_orders:
        enforcer = Enforcer(board)
        if rulebook.restrictions:
            Restricting(board, enforcer, rulebook.restrictions)
        if rulebook.reductions:
            ReductionDemands(board, enforcer, rulebook.reductions)
    if rulebook.rights_adjustments:
        Rights(board, rulebook.rights_adjustments)
    if rulebook.replacement:
        Replacements(board, rulebook.replacement)
    if rulebook.end_dates:
        PerpetualEnds(board, rulebook.end_dates)
