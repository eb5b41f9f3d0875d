"""Checks of an order against the account's other orders, its position and the index."""

from kaisho_risk.assembly.risk import Risk
from kaisho_risk.pretrade.collars import Collars
from kaisho_risk.pretrade.self_crossing import SelfCrossing
from kaisho_risk.pretrade.size_limits import OpenValueLimits, PositionLimits, Turnover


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
