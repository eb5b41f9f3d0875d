"""The client through which the market makers and traders call the simulated venue."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from google.protobuf.message import Message

from kaisho.v1 import accounts_pb2, orders_pb2, trading_pb2
from kaisho_domain import money
from kaisho_domain.events.matching import MarketState, StateChanged
from kaisho_domain.events.risk import Listed
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed
from kaisho_domain.wire import SIDE
from kaisho_runtime.logged import Logged
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue


class StressClient:
    def __init__(self, rulebook: str, start_ns: int, scale: Fraction) -> None:
        self.instruments: dict[str, Instrument] = {}
        self.states: dict[str, MarketState] = {}
        self.venue = SimulatedVenue(all_services(), rulebook, start_ns, keep_history=False, observers=[self._observe])
        self._scale = scale
        self.accounts: list[str] = []
        self.orders = 0
        self.refusals: Counter[str] = Counter()
        self._ids = count(1)

    def _observe(self, logged: Logged) -> None:
        for event in logged.events((Listed, StateChanged)):
            if isinstance(event, Listed):
                self.instruments[event.instrument.symbol] = event.instrument
            else:
                self.states[event.symbol] = event.state

    def scaled(self, amount: int) -> int:
        """From the file's currency to the venue's."""
        return money.times_down(amount, self._scale)

    def require(self, request: Message) -> Any:
        """Make a call without which the run would mean nothing."""
        response = self.venue.call(request)
        if response.HasField("refusal"):
            call = request.DESCRIPTOR.name.removesuffix("Request")
            refusal = response.refusal
            raise Malformed(f"The run cannot be set up: {call} was refused under {refusal.rule}. {refusal.reason}")
        return response

    def open(self, account: str, instrument: Instrument, corporate: bool = False) -> None:
        self.require(
            accounts_pb2.OpenAccountRequest(
                account=account,
                type=accounts_pb2.ACCOUNT_TYPE_CORPORATE if corporate else accounts_pb2.ACCOUNT_TYPE_INDIVIDUAL,
                margin_currency=instrument.base if instrument.kind == "inverse" else "",
            )
        )
        self.accounts.append(account)

    def deposit(self, account: str, asset: str, amount: int) -> None:
        if amount > 0:
            response = self.venue.call(
                accounts_pb2.DepositRequest(account=account, asset=asset, amount=money.text(amount))
            )
            if response.HasField("refusal"):
                self.refusals[response.refusal.rule] += 1

    def portfolio(self, account: str) -> accounts_pb2.GetPortfolioResponse:
        portfolio: accounts_pb2.GetPortfolioResponse = self.venue.call(
            accounts_pb2.GetPortfolioRequest(account=account)
        )
        return portfolio

    def order(
        self, account: str, instrument: Instrument, side: int, quantity: int, price: int = 0, immediate: bool = False
    ) -> trading_pb2.Instruction:
        self.orders += 1
        order = orders_pb2.NewOrder(
            client_order_id=str(next(self._ids)),
            symbol=instrument.symbol,
            side=SIDE[side],
            quantity=money.text(quantity),
            price=money.optional_text(price),
            time_in_force=orders_pb2.TIME_IN_FORCE_IOC if immediate else orders_pb2.TIME_IN_FORCE_UNSPECIFIED,
        )
        return trading_pb2.Instruction(place=trading_pb2.PlaceOrderRequest(account=account, order=order))

    def send(self, instructions: Sequence[trading_pb2.Instruction]) -> None:
        if not instructions:
            return
        results = self.venue.call(trading_pb2.TradeRequest(instructions=instructions)).results
        refused = [result.refusal for result in results if result.HasField("refusal")]
        self.refusals.update(refusal.rule for refusal in refused)
        if refused and len(refused) == self.orders:
            raise Malformed(
                f"The venue refused every one of the first quotes, under {refused[0].rule}. {refused[0].reason} "
                "Try another --symbol, --scale or --depth."
            )


def quantity_worth(instrument: Instrument, value: int, price: int) -> int:
    """The whole lots that this much of the quote asset buys."""
    return money.step_down(value if instrument.kind == "inverse" else value * money.ONE // price, instrument.lot)


def order_size(instrument: Instrument, quantity: int) -> int:
    """As much of a quantity as one order may be for; 0 if it is too small for any."""
    size = money.step_down(min(quantity, instrument.max_quantity or quantity), instrument.lot)
    return size if size >= instrument.min_quantity else 0


def funds_worth(instrument: Instrument, value: int, price: int) -> int:
    """This much of the quote asset, in the asset that the instrument settles in."""
    return value * money.ONE // price if instrument.kind == "inverse" else value
