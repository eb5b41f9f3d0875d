"""The risk service."""

from kaisho.v1.equities_pb2 import ListOpenInterestRequest
from kaisho_risk.access import operator_actions
from kaisho_risk.assembly.listeners import connect
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.equities import open_interest
from kaisho_risk.members import history as member_history
from kaisho_risk.order_entry import history as order_history
from kaisho_risk.queries.restatement import restate
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service


def install(core: Core) -> Risk:
    risk = Risk(core)
    connect(risk)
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
        "review_period",
        "resume_orders",
        "release_members",
        "liquidate",
    ),
    tables=(
        *order_history.TABLES,
        operator_actions.OPERATOR_ACTIONS,
        member_history.MEMBER_CHANGES,
        open_interest.OPEN_INTEREST,
    ),
    restate=restate,
    projections=[order_history.rows, operator_actions.rows, member_history.rows, open_interest.rows],
    histories={
        **order_history.HISTORIES,
        **operator_actions.HISTORIES,
        **member_history.HISTORIES,
        ListOpenInterestRequest: open_interest.span,
    },
)
