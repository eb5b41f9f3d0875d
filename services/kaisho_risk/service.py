"""The risk service."""

from kaisho_risk import controls, equities, keys, limits, members, transfers
from kaisho_risk.margin import margin
from kaisho_risk.operations import Operations
from kaisho_risk.orders import history
from kaisho_risk.portfolio import Portfolios
from kaisho_risk.quarantines import Quarantines
from kaisho_risk.risk import Risk
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service


def install(core: Core) -> Risk:
    """Order checks run, and timers due together fire, in this order."""
    risk = Risk(core)
    Quarantines(risk)
    Operations(risk)
    Portfolios(risk)
    members.install(risk)
    controls.install(risk)
    equities.install(risk)
    margin.install(risk)
    limits.install(risk)
    transfers.install(risk)
    return risk


SERVICE = Service(
    "risk",
    follows=("matching", "funding", "settlement"),
    install=install,
    tasks=(
        "series",
        "slice",
        "idle_member",
        "dead_man_switch",
        "control",
        "replacement_auction",
        "share_day_end",
        "open_interest",
        "accrual",
        "rollover",
        "daily_settlement",
        "margin_call",
        "margin_call_due",
        "sell_out",
        "waterfall",
        "resume_orders",
        "release_members",
        "liquidate",
    ),
    projections=[history.rows, keys.rows, members.rows, equities.rows],
    histories={**history.HISTORIES, **keys.HISTORIES, **members.HISTORIES, **equities.HISTORIES},
)
