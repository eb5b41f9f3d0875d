"""Order flow sent through a running venue, and the totals of what the venue says came of it."""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Final

from kaisho import Client, Refused
from kaisho.pipeline import BATCH_SIZE
from kaisho.v1 import orders_pb2, types_pb2
from kaisho.v1.trading_pb2 import ListFillsRequest, ListOpenOrdersRequest, TradeRequest, TradeResponse
from kaisho_domain import money
from kaisho_files.lobster import PRICE_SCALE, Step

SYMBOL: Final = "SHARE/USD"
# Each has its own owner and only ever takes one side, so that no trade is a wash trade.
BUYER: Final = "replay-buyer"
SELLER: Final = "replay-seller"


@dataclass(frozen=True)
class Totals:
    trades: int
    volume: int
    executions: int
    executions_agreed: int
    open_orders: int


def prepare(client: Client, flow: Sequence[Step]) -> None:
    """List the share, and give the two accounts enough for every order to fill."""
    client.add_instrument(SYMBOL, base="SHARE", quote="USD", tick=money.text(money.ONE // PRICE_SCALE), lot=1)
    orders = [step for step in flow if step.action in ("add", "execute")]
    cash_units = sum(step.quantity * step.price_units for step in orders if _buys(step))
    shares = sum(step.quantity for step in orders if not _buys(step))
    for account, asset, amount in ((BUYER, "USD", money.text(cash_units)), (SELLER, "SHARE", str(shares))):
        client.open_account(account)
        if amount != "0":
            client.deposit(account, asset, amount)


def replay(
    client: Client, flow: Sequence[Step], progress: Callable[[int], object] | None = None, prepared: bool = False
) -> Totals:
    """On a `basic` venue, with the operator's key. `progress` is told how many steps have been answered."""
    if not prepared:
        prepare(client, flow)
    sent: deque[tuple[int, Future[TradeResponse]]] = deque()

    def take_answer() -> None:
        start, answer = sent.popleft()
        steps = flow[start : start + BATCH_SIZE]
        _check(steps, answer.result())
        if progress:
            progress(start + len(steps))

    with client.pipeline() as pipeline:
        for start in range(0, len(flow), BATCH_SIZE):
            sent.append((start, pipeline.send(_batch(flow[start : start + BATCH_SIZE]))))
            while sent and sent[0][1].done():
                take_answer()
        while sent:
            take_answer()
    client.advance()
    return _totals(client, flow)


def _buys(step: Step) -> bool:
    return step.buys != (step.action == "execute")


def _batch(steps: Sequence[Step]) -> TradeRequest:
    request = TradeRequest()
    for step in steps:
        instruction, buys = request.instructions.add(), _buys(step)
        account = BUYER if buys else SELLER
        if step.action == "cancel":
            instruction.cancel.account, instruction.cancel.client_order_id = account, str(step.order)
        elif step.action == "amend":
            amend = instruction.amend
            amend.account, amend.client_order_id, amend.quantity = account, str(step.order), str(step.quantity)
        else:
            instruction.place.account, order = account, instruction.place.order
            order.client_order_id, order.symbol = str(step.line), SYMBOL
            order.side = types_pb2.SIDE_BUY if buys else types_pb2.SIDE_SELL
            order.quantity, order.price = str(step.quantity), money.text(step.price_units)
            if step.action == "execute":
                order.time_in_force = orders_pb2.TIME_IN_FORCE_IOC
    return request


def _check(steps: Sequence[Step], response: TradeResponse) -> None:
    """Amending an order that has gone is rightly refused. Any other refusal would make the totals mean nothing."""
    for step, result in zip(steps, response.results, strict=True):
        if result.HasField("refusal") and (
            step.action in ("add", "execute") or result.status == orders_pb2.ORDER_STATUS_OPEN
        ):
            raise Refused(result.refusal.rule, f"Line {step.line}: {result.refusal.reason}")


def _totals(client: Client, flow: Sequence[Step]) -> Totals:
    makers: dict[int, int] = {}
    # By the line of the incoming order: each of its trades' id and size.
    taken: dict[int, list[tuple[int, int]]] = defaultdict(list)
    open_orders = 0
    for account in (BUYER, SELLER):
        open_orders += len(client.items(ListOpenOrdersRequest(account=account)))
        for report in client.items(ListFillsRequest(account=account)):
            if report.fill.maker:
                makers[report.fill.trade_id] = int(report.client_order_id)
            else:
                taken[int(report.client_order_id)].append((report.fill.trade_id, int(report.fill.quantity)))
    executions = [step for step in flow if step.action == "execute"]
    return Totals(
        trades=len(makers),
        volume=sum(size for trades in taken.values() for _, size in trades),
        executions=len(executions),
        executions_agreed=sum(
            [(makers[trade_id], size) for trade_id, size in taken[step.line]] == [(step.order, step.quantity)]
            for step in executions
        ),
        open_orders=open_orders,
    )
