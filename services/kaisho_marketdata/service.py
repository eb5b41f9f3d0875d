"""The market data service: what everyone may see of the other services' logs."""

from kaisho_marketdata import history
from kaisho_marketdata.books import OrderBooks
from kaisho_marketdata.feed_sender import FeedSender
from kaisho_marketdata.listings import Listings
from kaisho_marketdata.prices import Prices
from kaisho_marketdata.publisher import Publisher
from kaisho_marketdata.queries import SnapshotQueries
from kaisho_marketdata.retirement import Retirement
from kaisho_marketdata.status import Statuses
from kaisho_marketdata.trades import TradePublisher
from kaisho_runtime.core import Core
from kaisho_runtime.service import Service


def install(core: Core) -> None:
    publisher = Publisher(core)
    listings = Listings(core, publisher)
    trades = TradePublisher(core, publisher, listings)
    books = OrderBooks(core, publisher)
    statuses = Statuses(core, publisher)
    prices = Prices(core, publisher, listings)
    Retirement(core, [each.retired for each in (publisher, listings, trades, books, statuses, prices)])
    SnapshotQueries(core, publisher, listings, books, trades, statuses, prices)
    history.answer_without_rows(core, listings)


SERVICE = Service(
    "marketdata",
    follows=("risk", "matching", "funding"),
    install=install,
    tasks=("publish_trades", "publish_books", "publish_statuses", "publish_prices", "retire_instruments"),
    tables=history.TABLES,
    projections=[history.rows],
    histories=history.HISTORIES,
    outlets=[lambda host: FeedSender(host).run()],
)
