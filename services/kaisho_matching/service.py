"""The matching service."""

from kaisho_matching import short_sales
from kaisho_matching.engine import Engine
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service


def install(core: Core) -> Engine:
    engine = Engine(core)
    short_sales.install(engine)
    return engine


SERVICE = Service(
    "matching",
    follows=("risk",),
    install=install,
    tasks=("order_expiry", "band", "auction_end", "phase", "publish_quotes"),
)
