"""Caps on an account's open orders and positions, some of which follow the instrument's volume."""

from dataclasses import dataclass, field

from kaisho.v1 import margin_pb2
from kaisho_domain import money
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.orders import Fill
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings, product_rule
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.instruments.volumes import Volume
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key


@stored("risk.Turnovers")
@dataclass(slots=True)
class Turnovers(Stored):
    """By symbol: the quantity traded on the book, and its value in the quote asset."""

    by_symbol: dict[str, tuple[Volume, Volume]] = field(default_factory=dict)


def _value(instrument: Instrument, quantity: int, price: int) -> int:
    return quantity if instrument.kind == "inverse" else money.divide_up(quantity * price, money.ONE)


class Turnover:
    def __init__(self, core: Core) -> None:
        self._core = core
        limit = core.rulebook.position_limit
        spans = [each.days for each in core.rulebook.open_value_limits.values() if each.volume_share]
        # 0 if no limit follows volume, so that none need be counted.
        self.days = max([*spans, limit.days if limit and limit.volume_share else 0])
        self._volumes = core.keep(Turnovers).by_symbol

    def filled(self, account: Account, instrument: Instrument, order: Order | None, side: int, fill: Fill) -> None:
        if side == BUY and fill.kind in ("continuous", "auction"):
            volumes = self._volumes.setdefault(instrument.symbol, (Volume(), Volume()))
            for volume, amount in zip(
                volumes, (fill.quantity, _value(instrument, fill.quantity, fill.price)), strict=True
            ):
                if fill.cancelled:
                    volume.take_back(fill.time_ns, amount)
                else:
                    volume.add(self._core.now_ns, self.days, amount)

    def daily(self, symbol: str, days: int) -> tuple[int, int]:
        """The average day's quantity and value."""
        volumes = self._volumes.get(symbol)
        now_ns = self._core.now_ns
        return (volumes[0].within(now_ns, days) // days, volumes[1].within(now_ns, days) // days) if volumes else (0, 0)


class OpenValueLimits:
    def __init__(self, core: Core, prices: Prices, turnover: Turnover) -> None:
        self._core, self._prices, self._turnover = core, prices, turnover

    def check_order(
        self, account: Account, instrument: Instrument, order: Order, price: int, quantity: int
    ) -> Refusal | None:
        worth = self._prices.worth(instrument.quote)
        if not price or order.options.time_in_force or order.sliced or not worth:
            return None
        size, exposure = quantity - order.filled, account.exposure_if_any(instrument.symbol)
        value = size * price
        if exposure is not None:
            size += exposure.working(order.side)
            value += exposure.buying_value if order.side == BUY else exposure.selling_value
        total = money.times_up(size if instrument.kind == "inverse" else money.divide_up(value, money.ONE), worth)
        for limit in self._core.rulebook.open_value_limits.values():
            if limit.covers(instrument.product) and total > limit.amount:
                by_volume = money.times_down(
                    self._turnover.daily(instrument.symbol, limit.days)[1], worth * limit.volume_share
                )
                if total > by_volume:
                    cap = f"{money.text(max(limit.amount, by_volume))} {self._core.rulebook.currency}"
                    return Refusal(
                        limit.rule,
                        f"The account's open orders on this side would come to {money.text(total)}; the limit is "
                        f"{cap}.",
                    )
        return None


@stored("risk.OperatorLimits")
@dataclass(slots=True)
class OperatorLimits(Stored):
    """By symbol and account; "" is every account."""

    limits: dict[tuple[str, str], int] = field(default_factory=dict)


class PositionLimits:
    def __init__(
        self, core: Core, accounts: Accounts, listings: Listings, notices: Notices, turnover: Turnover
    ) -> None:
        self._core, self._accounts, self._listings, self._notices = core, accounts, listings, notices
        self._turnover = turnover
        self._rules = core.rulebook.position_limit
        self._limits = core.keep(OperatorLimits).limits
        core.command(margin_pb2.SetPositionLimitRequest, self._set)
        core.query(margin_pb2.ListLargePositionsRequest, self._list)

    def limit(self, account: Account, instrument: Instrument) -> int | None:
        symbol, rules = instrument.symbol, self._rules
        caps = [instrument.max_position] if instrument.max_position else []
        if self._limits:
            caps += [self._limits[key] for key in ((symbol, ""), (symbol, account.id)) if key in self._limits]
        if rules and rules.volume_share and rules.covers(instrument.product):
            caps.append(money.times_down(self._turnover.daily(symbol, rules.days)[0], rules.volume_share))
        return min(caps) if caps else None

    def rule(self, instrument: Instrument) -> str:
        rules = self._rules
        return (
            rules.rule if rules and rules.covers(instrument.product) else product_rule(self._core.rulebook, instrument)
        )

    def check_order(
        self, account: Account, instrument: Instrument, order: Order, _: int, quantity: int
    ) -> Refusal | None:
        unlimited = self._rules is None and not (instrument.max_position or self._limits)
        if unlimited or instrument.kind == "spot" or order.options.reduce_only:
            return None
        return self._check_size(account, instrument, order.side, quantity - order.filled)

    def check_assignment(self, account: Account, instrument: Instrument, side: int, size: int) -> Refusal | None:
        return self._check_size(account, instrument, side, size)

    def _check_size(self, account: Account, instrument: Instrument, side: int, size: int) -> Refusal | None:
        limit, exposure = self.limit(account, instrument), account.exposure_if_any(instrument.symbol)
        reach = size + (side * exposure.held.quantity + exposure.working(side) if exposure is not None else 0)
        if limit is None or reach <= limit:
            return None
        return Refusal(
            self.rule(instrument),
            f"With its open orders the position could reach {money.text(reach)}; the limit is {money.text(limit)}.",
        )

    def _set(self, request: margin_pb2.SetPositionLimitRequest) -> None:
        instrument, account = (
            self._listings.named(request.symbol),
            self._accounts.named(request.account) if request.account else None,
        )
        if not request.limit:
            self._limits.pop((instrument.symbol, request.account), None)
            return
        limit = money.parse(request.limit, "limit")
        if limit < 0 or instrument.kind == "spot":
            raise Malformed("A position limit is for a derivative, and is not negative.")
        self._limits[instrument.symbol, request.account] = limit
        reason = f"The operator has limited positions in {instrument.symbol} to {money.text(limit)}."
        self._notices.notify(account, "position_limit", self.rule(instrument), reason, instrument.symbol, limit=limit)

    def _list(self, request: margin_pb2.ListLargePositionsRequest) -> margin_pb2.ListLargePositionsResponse:
        reported = self._rules.report_above if self._rules else 0
        large: list[tuple[str, margin_pb2.LargePosition]] = []
        for account in self._accounts.holders():
            for symbol, held in account.positions().items():
                size, limit = abs(held.quantity), self.limit(account, self._listings.all[symbol])
                if 0 < reported < size or (limit is not None and size > limit):
                    position = margin_pb2.LargePosition(
                        account=account.id,
                        symbol=symbol,
                        quantity=money.text(held.quantity),
                        limit="" if limit is None else money.text(limit),
                    )
                    large.append((number_key(account.number) + symbol, position))
        page, token = live_page(large, lambda each: each[0], request)
        return margin_pb2.ListLargePositionsResponse(
            positions=[position for _, position in page], next_page_token=token
        )
