"""The typed calls, written once. Each kind of client in `kaisho.client` waits for them in its own way."""

from collections.abc import Callable, Coroutine
from concurrent.futures import Future
from datetime import datetime, timedelta
from functools import partial, update_wrapper
from typing import TYPE_CHECKING, Any, Concatenate, Generic, Literal, ParamSpec, TypeVar, Unpack, overload

from google.protobuf.message import Message

from kaisho import paging, records
from kaisho.batcher import Batcher
from kaisho.connection import Connection
from kaisho.errors import Refused
from kaisho.records import Outcome, Side, read
from kaisho.spelling import Number, build, nanoseconds
from kaisho.subscription import Subscription
from kaisho.terms import Terms, new_order
from kaisho.v1 import accounts_pb2, market_data_pb2, operator_pb2, prices_pb2, trading_pb2, venue_pb2
from kaisho.v1.orders_pb2 import NewOrder
from kaisho.v1.trading_pb2 import Instruction

if TYPE_CHECKING:
    from kaisho.client import AsyncClient, Client, Nowait

P = ParamSpec("P")
T = TypeVar("T")


class Operation(Generic[P, T]):
    """A method that gives a T on Client, a coroutine on AsyncClient, and a Future on `Client.nowait`."""

    def __init__(self, function: Callable[..., Any], batched: bool) -> None:
        self._function = function
        self._batched = batched

    @overload
    def __get__(self, client: "Client", owner: object = None) -> Callable[P, T]: ...
    @overload
    def __get__(self, client: "AsyncClient", owner: object = None) -> Callable[P, Coroutine[Any, Any, T]]: ...
    @overload
    def __get__(self, client: "Nowait", owner: object = None) -> Callable[P, Future[T]]: ...
    def __get__(self, client: Any, owner: object = None) -> Any:
        if client is None:
            return self._function
        bound = self._function.__get__(client)
        return update_wrapper(partial(client._wait if self._batched else client._run, bound), bound)


def _blocking(function: Callable[Concatenate["Calls", P], T]) -> Operation[P, T]:
    return Operation(function, batched=False)


def _batched(function: Callable[Concatenate["Calls", P], Future[T]]) -> Operation[P, T]:
    return Operation(function, batched=True)


class Calls:
    """But for `call` and `items`, which speak protobuf, these raise Refused when the venue says no."""

    _connection: Connection
    _batcher: Batcher

    @_batched
    def place(
        self, account: str, side: Side, quantity: Number | None, symbol: str, **terms: Unpack[Terms]
    ) -> Future[Outcome]:
        """Place an order: a market order, unless it has a `price`."""
        order = new_order(side, quantity, symbol, **terms)
        request = trading_pb2.PlaceOrderRequest(account=account, order=order)
        return self._batcher.submit(Instruction(place=request), order.client_order_id)

    @_batched
    def place_linked(self, account: str, link: Literal["oco", "ifd", "ifdoco"], *orders: NewOrder) -> Future[Outcome]:
        """Place a group of orders made by `kaisho.new_order`, whole or not at all. The outcome is the first's."""
        request = build(trading_pb2.PlaceLinkedOrdersRequest, account=account, link=link, orders=orders)
        return self._batcher.submit(Instruction(place_linked=request), orders[0].client_order_id if orders else "")

    @_batched
    def amend(
        self,
        account: str,
        client_order_id: str,
        *,
        price: Number | None = None,
        quantity: Number | None = None,
        trigger: Number | None = None,
        trail: Number | None = None,
        trail_percent: Number | None = None,
    ) -> Future[Outcome]:
        """Change an order's price, its total quantity with fills included, or a waiting one's trigger or trail."""
        request = build(
            trading_pb2.AmendOrderRequest,
            account=account,
            client_order_id=client_order_id,
            price=price,
            quantity=quantity,
            trigger=trigger,
            trail=trail,
            trail_percent=trail_percent,
        )
        return self._batcher.submit(Instruction(amend=request), client_order_id)

    @_batched
    def cancel(self, account: str, client_order_id: str) -> Future[Outcome]:
        """Cancel an order. One that has already finished is left as it is."""
        request = trading_pb2.CancelOrderRequest(account=account, client_order_id=client_order_id)
        return self._batcher.submit(Instruction(cancel=request), client_order_id)

    @_batched
    def cancel_all(self, account: str, symbol: str = "") -> Future[Outcome]:
        """Cancel an account's orders, on one instrument or all."""
        request = trading_pb2.CancelAllOrdersRequest(account=account, symbol=symbol)
        return self._batcher.submit(Instruction(cancel_all=request))

    @_blocking
    def order(self, account: str, client_order_id: str) -> records.Order:
        """An order that is live or recently finished."""
        request = trading_pb2.GetOrderRequest(account=account, client_order_id=client_order_id)
        return read(records.Order, self._ask(request).order)

    @_blocking
    def open_orders(self, account: str, symbol: str = "") -> list[records.Order]:
        """Open and waiting orders, oldest first."""
        return self._records(records.Order, trading_pb2.ListOpenOrdersRequest(account=account, symbol=symbol))

    @_blocking
    def fills(
        self, account: str, *, symbol: str = "", since: int | datetime = 0, until: int | datetime = 0
    ) -> list[records.ExecutionReport]:
        """Trades and their cancellations, oldest first. A period includes its start and not its end."""
        request = build(
            trading_pb2.ListFillsRequest, account=account, symbol=symbol, since_time_ns=since, until_time_ns=until
        )
        return self._records(records.ExecutionReport, request)

    @_blocking
    def portfolio(self, account: str) -> records.Portfolio:
        """Balances, positions and margin."""
        return read(records.Portfolio, self._ask(accounts_pb2.GetPortfolioRequest(account=account)))

    @_blocking
    def book(self, symbol: str, depth: int = 0) -> records.Book:
        """A snapshot by price level, best first. `kaisho.feed` keeps a live one."""
        return read(records.Book, self._ask(market_data_pb2.GetBookRequest(symbol=symbol, depth=depth)))

    @_blocking
    def prices(self, symbol: str) -> records.Prices:
        """Index, mark and funding rate."""
        return read(records.Prices, self._ask(prices_pb2.GetPricesRequest(symbol=symbol)))

    @_blocking
    def instruments(self, search: str = "") -> list[records.Instrument]:
        """The listed instruments, by symbol."""
        return self._records(records.Instrument, operator_pb2.ListInstrumentsRequest(search=search))

    @_blocking
    def reports(self, account: str = "", *, after: int | None = None) -> Subscription[records.ExecutionReport]:
        """Follow execution reports: new ones, or all `after` a sequence (0 for all there are)."""
        request = trading_pb2.StreamExecutionReportsRequest(account=account, after_sequence=after)
        return Subscription(
            self._connection, request, lambda sent: [read(records.ExecutionReport, each) for each in sent.reports]
        )

    @_blocking
    def notices(self, account: str = "", *, after: int | None = None) -> Subscription[records.Notice]:
        """Follow margin calls and other notices, in the same way."""
        request = accounts_pb2.StreamNoticesRequest(account=account, after_sequence=after)
        return Subscription(
            self._connection, request, lambda sent: [read(records.Notice, each) for each in sent.notices]
        )

    @_blocking
    def open_account(self, /, account: str, **fields: str | bool) -> None:
        """For the operator. The fields are OpenAccountRequest's."""
        self._ask(build(accounts_pb2.OpenAccountRequest, account=account, **fields))

    @_blocking
    def deposit(self, account: str, asset: str, amount: Number) -> None:
        """For the operator."""
        self._ask(build(accounts_pb2.DepositRequest, account=account, asset=asset, amount=amount))

    @_blocking
    def add_instrument(self, /, symbol: str, **fields: Number | datetime) -> records.Instrument:
        """For the operator. The fields are AddInstrumentRequest's."""
        request = build(operator_pb2.AddInstrumentRequest, symbol=symbol, **fields)
        return read(records.Instrument, self._ask(request).instrument)

    @_blocking
    def submit_price(self, asset: str, value: Number, source: str = "") -> None:
        """For a price feed: an outside price, from which the index is made."""
        price = build(prices_pb2.OutsidePrice, asset=asset, value=value, source=source)
        self._ask(prices_pb2.SubmitPricesRequest(prices=[price]))

    @_blocking
    def advance(self, time: timedelta | datetime | None = None) -> int:
        """For the operator: advance a manual clock by or to a time, or only wait for the services. Returns the time."""
        field = "by_ns" if isinstance(time, timedelta) else "to_time_ns"
        return int(self._ask(venue_pb2.AdvanceClockRequest(**{field: nanoseconds(time) if time else 0})).time_ns)

    @_blocking
    def call(self, request: Message) -> Any:
        """Make any unary call, and return its response. A refusal is in the response."""
        return self._connection.call(request)

    @_blocking
    def items(self, request: Message) -> list[Any]:
        """Make any paged call, and return what all its pages list."""
        return self._items(request)

    @_blocking
    def stream(self, request: Message) -> Subscription[Any]:
        """Follow the responses of any streaming call."""
        return Subscription(self._connection, request, lambda response: [response])

    def _ask(self, request: Message) -> Any:
        response = self._connection.call(request)
        if "refusal" in response.DESCRIPTOR.fields_by_name and response.HasField("refusal"):
            raise Refused(response.refusal.rule, response.refusal.reason)
        return response

    def _items(self, request: Message) -> list[Any]:
        return list(paging.items(self._connection.call, request))

    def _records(self, kind: type[T], request: Any) -> list[T]:
        return [read(kind, each) for each in self._items(request)]
