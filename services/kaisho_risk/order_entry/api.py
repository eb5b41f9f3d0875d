"""The trading calls: each request as instructions, and their results as its response."""

from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1 import margin_pb2, orders_pb2, trading_pb2, types_pb2
from kaisho_domain import money, wire
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.dispatch.requests import PendingRequest, PendingRequests, Result
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.order_entry.actions import action_of
from kaisho_risk.order_entry.batches import read_batch, refusal_of, write_results
from kaisho_risk.order_entry.messages import order_message
from kaisho_risk.order_entry.sequencer import Sequencer
from kaisho_risk.orders.registry import Orders
from kaisho_runtime.core import Core, Later
from kaisho_runtime.history import live_page, number_key

_SINGLES: Final[tuple[type[Any], ...]] = (
    trading_pb2.PlaceOrderRequest,
    trading_pb2.AmendOrderRequest,
    trading_pb2.CancelOrderRequest,
    trading_pb2.CancelAllOrdersRequest,
    trading_pb2.PlaceLinkedOrdersRequest,
)


class TradingApi:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        orders: Orders,
        sequencer: Sequencer,
        requests: PendingRequests,
    ) -> None:
        self._core, self._accounts, self._listings = core, accounts, listings
        self._orders, self._sequencer = orders, sequencer
        requests.responders.update(batch=_batch_response, single=self._single_response, close=self._close_response)
        for kind in _SINGLES:
            core.command(kind, self._single)
        core.command(trading_pb2.TradeRequest, self._batch)
        core.command(margin_pb2.ClosePositionsRequest, self._close)
        core.query(trading_pb2.GetOrderRequest, self._get)
        core.query(trading_pb2.ListOpenOrdersRequest, self._list)

    def _single(self, request: Message) -> Later:
        return self._sequencer.submit("single", request, [action_of(request)])

    def _batch(self, request: trading_pb2.TradeRequest) -> Later:
        actions = read_batch(request, self._core.caller.payload)
        return self._sequencer.submit("batch", trading_pb2.TradeResponse(batch_id=request.batch_id), actions)

    def _single_response(self, pending: PendingRequest) -> Message:
        request, result = pending.message, pending.results[0]
        refusal = refusal_of(result)
        if isinstance(request, trading_pb2.CancelAllOrdersRequest):
            return trading_pb2.CancelAllOrdersResponse(refusal=refusal, cancelled=result.cancelled)
        if isinstance(request, trading_pb2.PlaceOrderRequest):
            return trading_pb2.PlaceOrderResponse(
                refusal=refusal, order=self._placed(request.account, request.order, result)
            )
        if isinstance(request, trading_pb2.PlaceLinkedOrdersRequest):
            orders = [self._placed(request.account, leg, result) for leg in request.orders[:3]]
            return trading_pb2.PlaceLinkedOrdersResponse(refusal=refusal, orders=orders)
        assert isinstance(request, trading_pb2.AmendOrderRequest | trading_pb2.CancelOrderRequest)
        order = self._view(request.account, request.client_order_id)
        if isinstance(request, trading_pb2.AmendOrderRequest):
            return trading_pb2.AmendOrderResponse(refusal=refusal, order=order)
        return trading_pb2.CancelOrderResponse(refusal=refusal, order=order)

    def _view(self, account_id: str, client_order_id: str) -> orders_pb2.Order | None:
        account = self._accounts.by_id.get(account_id)
        order = account.order(client_order_id) if account is not None else None
        return order_message(order) if order is not None else None

    def _placed(self, account_id: str, terms: orders_pb2.NewOrder, result: Result) -> orders_pb2.Order:
        admitted = self._view(account_id, terms.client_order_id) if result.order_id else None
        return admitted or orders_pb2.Order(
            account=account_id,
            client_order_id=terms.client_order_id,
            symbol=terms.symbol,
            side=terms.side,
            status=orders_pb2.ORDER_STATUS_REJECTED,
            price=terms.price,
            quantity=terms.quantity,
            filled="0",
            rule=result.rule,
            reason=result.reason,
        )

    def _close(self, request: margin_pb2.ClosePositionsRequest) -> Refusal | Later:
        account = self._accounts.named(request.account)
        part = money.parse_optional(request.quantity, "quantity")
        if part and not request.symbol:
            raise Malformed("A quantity to close needs its symbol.")
        only = self._listings.named(request.symbol).symbol if request.symbol else ""
        batch = trading_pb2.TradeRequest()
        for symbol, held in account.positions().items():
            side = wire.SIDE[SELL if held.quantity > 0 else BUY]
            if only in ("", symbol) and request.side in (types_pb2.SIDE_UNSPECIFIED, side):
                order = orders_pb2.NewOrder(
                    client_order_id=f"close-{self._core.now_ns}-{self._orders.next_id + len(batch.instructions)}",
                    symbol=symbol,
                    side=side,
                    quantity=money.text(min(part or abs(held.quantity), abs(held.quantity))),
                    reduce_only="reduce_only" in self._core.rulebook.orders.allowed,
                )
                batch.instructions.add(place=trading_pb2.PlaceOrderRequest(account=account.id, order=order))
        if not batch.instructions:
            return Refusal(self._core.rulebook.common.reduce_only, "The account has no such position to close.")
        return self._sequencer.submit("close", batch, [action_of(each.place) for each in batch.instructions])

    def _close_response(self, pending: PendingRequest) -> margin_pb2.ClosePositionsResponse:
        assert isinstance(pending.message, trading_pb2.TradeRequest)
        placed = zip(pending.message.instructions, pending.results, strict=True)
        return margin_pb2.ClosePositionsResponse(
            refusal=next(filter(None, map(refusal_of, pending.results)), None),
            orders=[self._placed(each.place.account, each.place.order, result) for each, result in placed],
        )

    def _get(self, request: trading_pb2.GetOrderRequest) -> trading_pb2.GetOrderResponse:
        order = self._accounts.named(request.account).named_order(request.client_order_id)
        return trading_pb2.GetOrderResponse(order=order_message(order))

    def _list(self, request: trading_pb2.ListOpenOrdersRequest) -> trading_pb2.ListOpenOrdersResponse:
        orders = self._accounts.named(request.account).orders.values()
        symbol = request.symbol
        page, token = live_page(
            (each for each in orders if symbol in ("", each.symbol)), lambda each: number_key(each.order_id), request
        )
        return trading_pb2.ListOpenOrdersResponse(orders=map(order_message, page), next_page_token=token)


def _batch_response(pending: PendingRequest) -> bytes:
    assert pending.message is not None
    return pending.message.SerializeToString() + write_results(pending.results)
