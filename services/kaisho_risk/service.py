"""The risk service."""

from kaisho_risk.access import keys
from kaisho_risk.access.operator_actions import OPERATOR_ACTIONS
from kaisho_risk.assembly import controls, equities, members, transfers
from kaisho_risk.assembly import pretrade as limits
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.controls.quarantines import Quarantines
from kaisho_risk.equities.open_interest import OPEN_INTEREST
from kaisho_risk.instruments.listing_requests import Operations
from kaisho_risk.liquidation import assessment as margin
from kaisho_risk.members.history import MEMBER_CHANGES
from kaisho_risk.order_entry import history
from kaisho_risk.queries.portfolio import Portfolios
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
    tables=(*history.TABLES, OPERATOR_ACTIONS, MEMBER_CHANGES, OPEN_INTEREST),
    projections=[history.rows, keys.rows, members.rows, equities.rows],
    histories={**history.HISTORIES, **keys.HISTORIES, **members.HISTORIES, **equities.HISTORIES},
)
