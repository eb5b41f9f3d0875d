"""The verbs of a scenario.

Reading a verb checks it and builds its requests, so that a mistake anywhere in a file is found before any step is run.
"""

from typing import Final

from kaisho_sim.scenario import actions, orders, queries
from kaisho_sim.scenario.header import Reader

_ACTION_RESULT: Final = ("status", "rule", "reason")
_ORDER_RESULT: Final = (*_ACTION_RESULT, "price", "qty", "filled", "fills")

# Each verb's reader, and the keys that its result can have; None where that depends on the call.
VERBS: Final[dict[str, tuple[Reader, tuple[str, ...] | None]]] = {
    "account": (actions.open_account, _ACTION_RESULT),
    "list": (actions.list_instrument, _ACTION_RESULT),
    "deposit": (actions.simple("Deposit", ("account", "asset", "amount")), _ACTION_RESULT),
    "withdraw": (actions.simple("Withdraw", ("account", "asset", "amount")), _ACTION_RESULT),
    "leverage": (actions.leverage, _ACTION_RESULT),
    "price": (actions.price, _ACTION_RESULT),
    "advance": (actions.advance, _ACTION_RESULT),
    "halt": (actions.on_market("Halt"), _ACTION_RESULT),
    "auction": (actions.on_market("OpenAuction"), _ACTION_RESULT),
    "resume": (actions.on_market("Resume"), _ACTION_RESULT),
    "bust": (actions.bust, _ACTION_RESULT),
    "dead_man": (actions.simple("SetDeadManSwitch", ("account", "timeout"), timeout="timeout_ns"), _ACTION_RESULT),
    "suspend": (actions.simple("SuspendMember", ("member",), ("reason",)), _ACTION_RESULT),
    **dict.fromkeys(("order", "oco", "ifd", "ifdoco"), (orders.place, _ORDER_RESULT)),
    "amend": (orders.amend, _ORDER_RESULT),
    "cancel": (orders.cancel, _ORDER_RESULT),
    "get_order": (orders.get, _ORDER_RESULT),
    "book": (queries.query("GetBook", "symbol", queries.book_view), ("state", "bids", "asks", "last")),
    "portfolio": (
        queries.query("GetPortfolio", "account", queries.portfolio_view),
        ("balances", "positions", "equity", "required_margin", "margin_call"),
    ),
    "prices": (queries.query("GetPrices", "symbol", queries.prices_view), ("index", "mark", "funding_rate")),
    "obligations": (queries.obligations, ("due",)),
    "alerts": (queries.alerts, ("kinds",)),
    "notices": (queries.notices, ("notices",)),
    "audit": (queries.query("Audit", "", queries.audit_view), ("balanced", "breaks")),
    "call": (actions.any_call, None),
}
