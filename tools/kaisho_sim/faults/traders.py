"""Random use of whatever a rulebook offers: orders of every kind, price gaps, transfers, the operator, and time."""

from collections.abc import Callable
from random import Random
from typing import Any, Final

from google.protobuf.message import Message

from kaisho.v1 import accounts_pb2, margin_pb2, operator_pb2, orders_pb2, trading_pb2
from kaisho_domain import money, times
from kaisho_domain.instruments import Instrument
from kaisho_sim.faults.clock import advance
from kaisho_sim.faults.gamblers import gamble
from kaisho_sim.faults.market_setup import MAKERS, MarketSetup, on_step
from kaisho_sim.faults.ranges import spelled
from kaisho_sim.faults.venue import FaultyVenue

_PAUSES: Final = (
    times.SECOND,
    5 * times.SECOND,
    11 * times.SECOND,
    6 * times.MINUTE,
    times.HOUR,
    9 * times.HOUR,
    2 * times.DAY,
)


class Traders:
    def __init__(self, venue: FaultyVenue, random: Random) -> None:
        self._venue, self._random = venue, random
        self.setup = setup = MarketSetup(venue, random)
        self._rulebook, self._risk_view, self._ranges = setup.rulebook, setup.risk_view, setup.ranges
        self._prices, self._instruments, self._accounts = setup.prices, setup.instruments, setup.accounts
        self._orders: list[tuple[str, str, Instrument]] = []
        # Some runs begin with no price at all, and some have next to no market makers.
        if random.random() < 0.8:
            setup.feed_prices()
        self._quoting = random.choice((1, 14, 14, 14))
        self._advance(5 * times.SECOND)
        setup.open_accounts()
        if self._instruments and random.random() < 0.3:
            self._auction()

    def act(self) -> None:
        """Do one thing. Most are sent without waiting for an answer."""
        choices: list[tuple[int, Callable[[], None]]] = [
            (40, self._trade),
            (self._quoting, self._quote),
            (7, self._move_price),
            (6, self._transfer),
            (4, self._operate),
            (1, self._auction),
            (1 if self._rulebook.non_trading_days else 0, self._close_for_the_day),
            (3, lambda: gamble(self.setup)),
            (4, lambda: self._advance(self._random.choices(_PAUSES, (4, 4, 6, 4, 6, 4, 2))[0])),
        ]
        self._random.choices([action for _, action in choices], [weight for weight, _ in choices])[0]()

    def _advance(self, by_ns: int) -> None:
        risk_view = self._risk_view
        advance(self._venue, by_ns)
        closed = [each.symbol for each in self._instruments if risk_view.state(each.symbol) == "closed"]
        if reopens_ns := max(map(risk_view.state_ends_ns, closed), default=0):
            advance(self._venue, reopens_ns + times.HOUR - self._venue.now_ns)

    def _move_price(self) -> None:
        random, asset = self._random, self._random.choice(list(self._prices))
        widest = 10 if self._rulebook.shares else random.choice((5, 5, 20, 60, 350))
        price = self._prices[asset]
        moved = price + price * random.randint(-widest, widest) // 1000 + random.randint(0, 1)
        self.setup.move_price(asset, self._ranges.units(moved) if random.random() < 0.2 else moved)
        if random.random() < 0.5:
            self._advance(5 * times.SECOND)

    def _near(self, instrument: Instrument, thousandths: int) -> int:
        middle = self._prices[instrument.base]
        if instrument.kind == "option":
            middle, thousandths = self._risk_view.valuation(instrument) or middle // 20, thousandths * 5
        tick = max(instrument.tick, 10 ** (len(str(middle)) - 4)) if self._rulebook.shares else instrument.tick
        return max(tick, money.step_down(middle * (1000 + thousandths) // 1000, tick))

    def _any_price(self, instrument: Instrument, thousandths: int) -> str:
        return on_step(self._ranges.units(self._near(instrument, thousandths), instrument.tick), instrument.tick)

    def _order(self, account: str, instrument: Instrument, side: int, size: int, price: int) -> orders_pb2.NewOrder:
        order = self.setup.order(instrument, side, size, price)
        self._orders.append((account, order.client_order_id, instrument))
        return order

    def _quote(self) -> None:
        random, instrument = self._random, self._random.choice(self._instruments)
        account = random.choice(self._accounts[instrument.settlement_asset][:MAKERS])
        batch = trading_pb2.TradeRequest()
        batch.instructions.add(cancel_all=trading_pb2.CancelAllOrdersRequest(account=account, symbol=instrument.symbol))
        for side in (1, -1):
            for distance, times_usual in ((2, 1), (6, 2), (15, 3), (30, 300))[: random.choice((1, 4, 4, 4))]:
                order = self._order(
                    account,
                    instrument,
                    side,
                    self.setup.usual(instrument) * times_usual,
                    self._near(instrument, -side * distance),
                )
                batch.instructions.add(place=trading_pb2.PlaceOrderRequest(account=account, order=order))
        self._venue.send(batch)

    def _auction(self) -> None:
        """A call auction of a few orders, which may all be market orders."""
        random, instrument = self._random, self._random.choice(self._instruments)
        self._venue.send(operator_pb2.OpenAuctionRequest(symbol=instrument.symbol))
        at_market = random.choice((0.3, 1))
        for _ in range(random.randint(0, 5)):
            account, side = random.choice(self._accounts[instrument.settlement_asset]), random.choice((1, -1))
            price = 0 if random.random() < at_market else self._ranges.units(self._near(instrument, side * 5))
            order = self._order(account, instrument, side, self._ranges.units(self.setup.usual(instrument)), price)
            self._venue.send(trading_pb2.PlaceOrderRequest(account=account, order=order))
        self._venue.send(operator_pb2.ResumeRequest(symbol=instrument.symbol))

    def _any_order(self, account: str, instrument: Instrument) -> orders_pb2.NewOrder:
        random, units, usual = self._random, self._ranges.units, self.setup.usual(instrument)
        side = random.choice((1, -1))
        size = usual * random.randint(1, 3) + (0 if self._rulebook.shares else instrument.lot * random.randrange(7))
        price = 0 if random.random() < 0.25 else units(self._near(instrument, side * random.randint(-12, 20)))
        order = self._order(account, instrument, side, units(size, instrument.lot), price)
        away = self._any_price(instrument, random.randint(-25, 25))
        percent = spelled(self._ranges.between(1, 100 * money.ONE) if self._ranges.is_wild() else money.ONE)
        span_ns = self._ranges.between(1, times.MAX_DURATION) if self._ranges.is_wild() else times.MINUTE
        options: dict[str, dict[str, Any]] = {
            "ioc": {"time_in_force": orders_pb2.TIME_IN_FORCE_IOC},
            "fok": {"time_in_force": orders_pb2.TIME_IN_FORCE_FOK},
            "post_only": {"post_only": True},
            "reduce_only": {"reduce_only": instrument.kind != "spot"},
            "stop": {"stop": away},
            "take_profit": {"take_profit": away},
            "trailing": {"trail_percent": percent} if side > 0 else {"trail": spelled(units(instrument.tick * 100))},
            "twap": {"twap_ns": span_ns, "twap_random": side > 0},
            "retry": {"retry": not price, "stop": away},
            "bracket": {"take_profit_percent": percent, "stop_loss_percent": percent},
            "short_sale": {"short_sale": side < 0},
            "margin": {"margin": orders_pb2.MARGIN_KIND_NEGOTIABLE},
            "any": random.choice(
                ({"self_trade_prevention": random.randint(1, 3)}, {"expiry_time_ns": self._venue.now_ns + span_ns})
            ),
        }
        offered = [name for name in options if name in (*self._rulebook.orders.allowed, "any")]
        for name in random.sample(offered, random.choice((0, 0, 1, 1, 2))):
            order.MergeFrom(orders_pb2.NewOrder(**options[name]))
        return order

    def _trade(self) -> None:
        batch = trading_pb2.TradeRequest()
        for _ in range(self._random.choice((1, 1, 2, 6))):
            batch.instructions.append(self._instruction())
        self._venue.send(batch)

    def _instruction(self) -> trading_pb2.Instruction:
        random, instrument = self._random, self._random.choice(self._instruments)
        account, draw = random.choice(self._accounts[instrument.settlement_asset]), random.random()
        links = [name for name in ("oco", "ifd", "ifdoco") if name in self._rulebook.orders.allowed]
        if draw < 0.3 and self._orders:
            account, client_order_id, instrument = random.choice(self._orders[-30:])
            if draw < 0.08:
                return trading_pb2.Instruction(
                    cancel=trading_pb2.CancelOrderRequest(account=account, client_order_id=client_order_id)
                )
            quantity = self._ranges.units(self.setup.usual(instrument) * random.randint(1, 4))
            changes = {
                "price": self._any_price(instrument, random.randint(-15, 15)),
                "quantity": on_step(quantity, instrument.lot),
            }
            chosen: dict[str, Any] = dict(random.sample(list(changes.items()), random.choice((1, 1, 2))))
            if draw < 0.13:
                account, client_order_id, chosen = self._any_new_trigger()
            return trading_pb2.Instruction(
                amend=trading_pb2.AmendOrderRequest(account=account, client_order_id=client_order_id, **chosen)
            )
        if draw < 0.42 and links:
            link = random.choice(links)
            orders = [self._any_order(account, instrument) for _ in range(3 if link == "ifdoco" else 2)]
            return trading_pb2.Instruction(
                place_linked=trading_pb2.PlaceLinkedOrdersRequest(
                    account=account, link=f"LINK_{link.upper()}", orders=orders
                )
            )
        return trading_pb2.Instruction(
            place=trading_pb2.PlaceOrderRequest(account=account, order=self._any_order(account, instrument))
        )

    def _any_new_trigger(self) -> tuple[str, str, dict[str, Any]]:
        """For a recent contingent order if there is one, whatever its kind."""
        random = self._random
        waiting = [each for each in self._orders[-60:] if self._risk_view.is_waiting(each[0], each[1])]
        account, client_order_id, instrument = random.choice(waiting or self._orders[-30:])
        changes = (
            {"trigger": self._any_price(instrument, random.randint(-25, 25))},
            {"trail": on_step(self._ranges.units(instrument.tick * random.randint(1, 200)), instrument.tick)},
            {"trail_percent": spelled(self._ranges.between(1, random.choice((2, 100)) * money.ONE))},
        )
        return account, client_order_id, random.choice(changes)

    def _transfer(self) -> None:
        random, instrument = self._random, self._random.choice(self._instruments)
        asset = instrument.settlement_asset
        names, units = self._accounts[asset], self._ranges.units
        amount = spelled(units(self.setup.worth(instrument) // random.choice((1, 3, 20, 200))))
        account = random.choice(names[MAKERS:])
        requests: tuple[Message, ...] = (
            accounts_pb2.DepositRequest(account=account, asset=asset, amount=amount),
            accounts_pb2.WithdrawRequest(account=account, asset=asset, amount=amount),
            accounts_pb2.WithdrawRequest(
                account=account, asset=instrument.base, amount=spelled(units(self.setup.usual(instrument) // 9))
            ),
            accounts_pb2.TransferRequest(account=names[-1], to_account=names[-2], asset=asset, amount=amount),
            margin_pb2.SetLeverageRequest(
                account=account, leverage=random.choice(("1.5", str(self._ranges.leverage())))
            ),
            margin_pb2.SetCorporateLeverageRequest(account=account, leverage=str(self._ranges.leverage())),
            margin_pb2.ClosePositionsRequest(account=account),
        )
        self._venue.send(random.choice(requests))

    def _close_for_the_day(self) -> None:
        """Positions are corrected, and prices move, while nothing may settle."""
        zone, now_ns = self._rulebook.zone, self._venue.now_ns
        start_ns, end_ns = times.on_day(times.local(now_ns, zone).date(), 0, zone), times.next_daily(now_ns, 0, zone)
        self._venue.send(operator_pb2.ScheduleClosureRequest(start_time_ns=start_ns, end_time_ns=end_ns))
        advance(self._venue, 2 * times.HOUR)
        self._move_price()
        self._operate()
        self._advance(times.SECOND)

    def _operate(self) -> None:
        random, symbol = self._random, self._random.choice(self._instruments).symbol
        stopped = [
            each.symbol for each in self._instruments if self._risk_view.state(each.symbol) in ("halted", "auction")
        ]
        ground = random.choice(
            ("", *(self._rulebook.reviews.grounds_without_consent if self._rulebook.reviews else ()))
        )
        requests: tuple[Message, ...] = (
            operator_pb2.HaltRequest(symbol=random.choice((symbol, symbol, ""))),
            operator_pb2.OpenAuctionRequest(symbol=symbol),
            margin_pb2.SetPositionVolumeShareRequest(
                share=random.choice(("", "0.000000000001", "0.1", "1000")),
                symbol=random.choice((symbol, "")),
                floor=random.choice(("", spelled(self._ranges.units(money.ONE * 100_000)))),
            ),
            operator_pb2.RemoveInstrumentRequest(symbol=symbol)
            if random.random() < 0.2
            else operator_pb2.ResumeRequest(),
            operator_pb2.CancelTradesRequest(symbol=symbol, trade_id=random.randint(1, 20), ground=ground),
            operator_pb2.CancelTradesRequest(symbol=symbol, trade_id=random.randint(1, 5)),
        )
        self._venue.send(operator_pb2.ResumeRequest() if stopped else random.choice(requests))

    def wind_down(self) -> None:
        """Reopen the markets and cancel every order."""
        self._venue.send(operator_pb2.ResumeRequest())
        self._advance(2 * times.MINUTE)
        for account in self._risk_view.accounts():
            self._venue.send(trading_pb2.CancelAllOrdersRequest(account=account))
        self._venue.settle()
