"""The way of a client's instruction, from its request to its response."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.orders import OrderParts
from kaisho_risk.order_entry.api import TradingApi
from kaisho_risk.order_entry.entry import OrderEntry
from kaisho_risk.order_entry.linked_orders import LinkCheck, LinkedOrders
from kaisho_risk.order_entry.matching_events import MatchingEvents
from kaisho_risk.order_entry.sequencer import Sequencer
from kaisho_risk.order_entry.triggers import Triggers
from kaisho_risk.order_entry.twap import Twap
from kaisho_risk.pretrade.order_checks import OrderChecks


class EntryParts:
    def __init__(
        self, common: CommonParts, orders: OrderParts, checks: OrderChecks, link_checks: list[LinkCheck]
    ) -> None:
        core, accounts, listings, prices = common.core, common.accounts, common.listings, common.prices
        dispatcher, requests, validator, canceller = (
            common.dispatcher,
            common.requests,
            common.validator,
            common.canceller,
        )
        registry, holds, sender = orders.registry, orders.holds, orders.sender
        self.twap = twap = Twap(
            core, accounts, listings, prices, registry, holds, dispatcher, checks, sender, canceller
        )
        triggers = Triggers(core, accounts, listings, registry, checks, sender, canceller, twap)
        entry = OrderEntry(core, listings, registry, holds, dispatcher, validator, checks, sender, canceller, twap)
        linked = LinkedOrders(core, listings, prices, registry, holds, validator, link_checks, checks, sender, entry)
        self.sequencer = Sequencer(core, accounts, listings, dispatcher, requests, entry, linked, canceller, triggers)
        self.matching_events = MatchingEvents(
            core, accounts, registry, holds, dispatcher, requests, triggers, twap, self.sequencer
        )
        TradingApi(core, accounts, listings, registry, self.sequencer, requests)
