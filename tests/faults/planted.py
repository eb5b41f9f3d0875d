"""Faults planted in the cores. Each fails after the real work, so that the state it leaves is spoilt.

Run as a program, it is the `kaisho` command with all of them planted.
"""

import sys

from kaisho_domain import money
from kaisho_matching.matcher import Matcher
from kaisho_risk.clearing.trades import Trades
from kaisho_risk.liquidation.assessment import Assessor
from kaisho_risk.order_entry.entry import OrderEntry
from kaisho_risk.transfers.deposits import DepositsAndTransfers


def fail_after(patch, owner, method, when):
    real = getattr(owner, method)

    def failing(self, *arguments):
        result = real(self, *arguments)
        if when(self, *arguments):
            raise ZeroDivisionError("planted")
        return result

    patch(owner, method, failing)


def plant(patch):
    fail_after(patch, DepositsAndTransfers, "_deposit", lambda _, request: request.amount == "666")
    fail_after(patch, OrderEntry, "place", lambda _, account, order, actor: order.client_order_id.startswith("boom"))
    fail_after(patch, Matcher, "enter", lambda _, market, entry: entry.quantity == money.parse("0.13"))
    fail_after(
        patch,
        Assessor,
        "_assess",
        lambda self, account: account.id == "cursed" and self._valuer.prices.indices["BTC"] == money.parse("49000"),
    )
    fail_after(patch, Trades, "_book", lambda _, traded: traded.quantity == money.parse("0.77"))


if __name__ == "__main__":
    from kaisho_cli.main import main

    plant(setattr)
    sys.exit(main(sys.argv[1:]))
