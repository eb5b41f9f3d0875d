"""The parts of risk that every venue has, and that depend on none of a rulebook's mechanisms."""

from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.accounts.ledger import Ledger
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.positions import Positions
from kaisho_risk.clearing.fees import Fees
from kaisho_risk.dispatch.dispatcher import Dispatcher
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.instruments.halts import Halts
from kaisho_risk.instruments.listing_requests import ListingRequests
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import PriceFeed
from kaisho_risk.orders.canceller import Canceller
from kaisho_risk.orders.validation import OrderValidator
from kaisho_runtime.core import Core


class CommonParts:
    def __init__(self, core: Core) -> None:
        self.core, self.rulebook = core, core.rulebook
        self.accounts = accounts = Accounts(core)
        self.notices = notices = Notices(core)
        self.ledger = Ledger(core, accounts)
        self.positions = Positions(core.rulebook, accounts, self.ledger)
        self.feed = PriceFeed(core)
        self.prices = prices = self.feed.prices
        self.dispatcher = dispatcher = Dispatcher(core)
        self.requests = requests = PendingRequests(core, dispatcher)
        self.listings = listings = Listings(core, prices, dispatcher)
        self.halts = Halts(core, accounts, listings, dispatcher, requests, notices)
        self.fees = Fees(core, accounts, prices)
        self.validator = OrderValidator(core.rulebook)
        self.canceller = Canceller(dispatcher, notices)
        ListingRequests(core, accounts, listings, prices, requests)
