"""Checks of an order against the account's other orders, its position and the index."""

from kaisho_risk.limits.collars import Collars
from kaisho_risk.limits.self_crossing import SelfCrossing
from kaisho_risk.limits.sizes import OpenValueLimits, PositionLimits, Turnover
from kaisho_risk.risk import Risk


def install(risk: Risk) -> None:
    rulebook = risk.rulebook
    if rulebook.price_collars:
        Collars(risk)
    if rulebook.no_self_crossing:
        SelfCrossing(risk, rulebook.no_self_crossing)
    turnover = Turnover(risk)
    if rulebook.open_value_limits:
        OpenValueLimits(risk, turnover)
    if risk.margin is not None:
        risk.position_limits = PositionLimits(risk, turnover)
