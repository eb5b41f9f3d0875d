"""The benchmarks' venue: one margined contract, and the requests that a flow becomes."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1 import accounts_pb2, orders_pb2, prices_pb2, trading_pb2, types_pb2
from kaisho_bench.flows import ACCOUNTS, CANCEL, MIDDLE, MOVE, TAKE, Command
from kaisho_rulebook.loading import load

SYMBOL: Final = "X-PERP"
BATCH: Final = 500
# With this table, and no two-sided book, positions are valued at the index.
MARKED: Final[dict[str, Any]] = {"mark": {"rule": "B-4"}}


def rulebook(**changes: Any) -> str:
    """A linear perpetual at ten times leverage. Positions are valued at the last trade, so every trade moves margin."""
    tables = {
        "name": "bench",
        "products": {"perpetual": {"kind": "linear"}},
        "instruments": {SYMBOL: {"product": "perpetual", "base": "X", "tick": "0.01", "lot": 1}},
        "flat_margin": {"rule": "B-1", "leverage": 10, "max_leverage": 10, "shortfall_rule": "B-2"},
        "sell_out": {"rule": "B-3", "below": "50%"},
    }
    return load("basic", changes={**tables, **changes})


def price_text(ticks: int) -> str:
    return f"{ticks // 100}.{ticks % 100:02d}"


def index_at(ticks: int) -> Message:
    return prices_pb2.SubmitPricesRequest(prices=[prices_pb2.OutsidePrice(asset="X", value=price_text(ticks))])


def funding(accounts: Iterable[int], deposit: str = "1000000000") -> Iterator[Message]:
    for number in accounts:
        yield accounts_pb2.OpenAccountRequest(account=f"a{number}")
        yield accounts_pb2.DepositRequest(account=f"a{number}", asset="USD", amount=deposit)


def setup() -> list[Message]:
    return [index_at(MIDDLE), *funding(range(ACCOUNTS))]


def batches(
    commands: Iterable[Command],
    size: int = BATCH,
    account_of: Callable[[int], int] = lambda order_id: order_id % ACCOUNTS,
) -> Iterator[trading_pb2.TradeRequest]:
    left = iter(commands)
    while part := list(islice(left, size)):
        batch = trading_pb2.TradeRequest()
        for action, order_id, side, price, quantity in part:
            instruction, account = batch.instructions.add(), f"a{account_of(order_id)}"
            if action == MOVE:
                amend = instruction.amend
                amend.account, amend.client_order_id, amend.price = account, str(order_id), price_text(price)
            elif action == CANCEL:
                instruction.cancel.account, instruction.cancel.client_order_id = account, str(order_id)
            else:
                instruction.place.account, order = account, instruction.place.order
                order.client_order_id, order.symbol, order.price, order.quantity = (
                    str(order_id),
                    SYMBOL,
                    price_text(price),
                    str(quantity),
                )
                order.side = types_pb2.SIDE_BUY if side > 0 else types_pb2.SIDE_SELL
                if action == TAKE:
                    order.time_in_force = orders_pb2.TIME_IN_FORCE_IOC
        yield batch


def check_not_refused(response: Any) -> None:
    """A refusal is cheap, so one would inflate a figure."""
    for result in response.results if isinstance(response, trading_pb2.TradeResponse) else [response]:
        if result.HasField("refusal"):
            raise RuntimeError(f"The benchmark's flow was refused: {result.refusal.rule}: {result.refusal.reason}")
