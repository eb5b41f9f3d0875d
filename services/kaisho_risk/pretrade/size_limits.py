"""Caps on an account's open orders and positions, some of which follow the instrument's volume."""

from dataclasses import dataclass, field

from kaisho.v1 import margin_pb2
from kaisho_domain import money
from kaisho_domain.instruments import BUY, Instrument
from kaisho_domain.refusals import Malformed, Refusal
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.accounts.order import Order
from kaisho_risk.instruments.listings import Listings, product_rule
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.orders.running_twaps import RunningTwaps
from kaisho_risk.pretrade.turnover import Turnover
from kaisho_risk.pretrade.volume_caps import VolumeCaps
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key


class OpenValueLimits:
    def __init__(self, core: Core, prices: Prices, turnover: Turnover, twaps: RunningTwaps | None) -> None:
        """`twaps` is None where no limit counts them."""
        self._core, self._prices, self._turnover, self._twaps = core, prices, turnover, twaps

    def check_order(
        self, account: Account, instrument: Instrument, order: Order, price: int, quantity: int
    ) -> Refusal | None:
        if not price or order.options.time_in_force or order.sliced:
            return None
        return self._check(account, instrument, order.side, price, quantity - order.filled, 0)

    def check_deferred(self, account: Account, instrument: Instrument, order: Order, _: int, __: int) -> Refusal | None:
        """A TWAP is tested once, in its whole size. A contingent order is tested when it is triggered."""
        value = self._twaps.value(instrument, order) if self._twaps is not None and order.options.twap_ns else 0
        return self._check(account, instrument, order.side, 0, 0, value) if value else None

    def _check(
        self, account: Account, instrument: Instrument, side: int, price: int, size: int, new_twap: int
    ) -> Refusal | None:
        """With one more order of this price and size, or one more TWAP of this value."""
        worth = self._prices.worth(instrument.quote)
        if not worth:
            return None
        value, exposure = size * price, account.exposure_if_any(instrument.symbol)
        if exposure is not None:
            size += exposure.working(side)
            value += exposure.buying_value if side == BUY else exposure.selling_value
        resting = size if instrument.kind == "inverse" else money.divide_up(value, money.ONE)
        twaps = new_twap + self._twaps.total(account, instrument, side) if self._twaps is not None else 0
        for limit in self._core.rulebook.open_value_limits.values():
            if not limit.covers(instrument.product) or (new_twap and not limit.counts_twaps):
                continue
            total = money.times_up(resting + twaps if limit.counts_twaps else resting, worth)
            if total <= limit.amount:
                continue
            daily = self._turnover.daily(instrument.symbol, limit.days)[1]
            cap = max(limit.amount, money.times_down(daily, worth * limit.volume_share))
            if total > cap:
                counted = "open orders and TWAPs" if twaps and limit.counts_twaps else "open orders"
                return Refusal(
                    limit.rule,
                    f"The account's {counted} on this side would come to {money.text(total)}; the limit is "
                    f"{money.text(cap)} {self._core.rulebook.currency}.",
                )
        return None


@stored("risk.OperatorLimits")
@dataclass(slots=True)
class OperatorLimits(Stored):
    """By symbol and account; "" is every account."""

    limits: dict[tuple[str, str], int] = field(default_factory=dict)


class PositionLimits:
    def __init__(
        self, core: Core, accounts: Accounts, listings: Listings, notices: Notices, volume_caps: VolumeCaps
    ) -> None:
        self._core, self._accounts, self._listings, self._notices = core, accounts, listings, notices
        self._volume_caps = volume_caps
        self._rules = core.rulebook.position_limit
        self._limits = core.keep(OperatorLimits).limits
        core.command(margin_pb2.SetPositionLimitRequest, self._set)
        core.query(margin_pb2.ListLargePositionsRequest, self._list)

    def limit(self, account: Account, instrument: Instrument) -> int | None:
        symbol = instrument.symbol
        caps = [instrument.max_position] if instrument.max_position else []
        if self._limits:
            caps += [self._limits[key] for key in ((symbol, ""), (symbol, account.id)) if key in self._limits]
        by_volume = self._volume_caps.cap(instrument)
        if by_volume is not None:
            caps.append(by_volume)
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

    def retired(self, symbol: str) -> None:
        for key in [key for key in self._limits if key[0] == symbol]:
            del self._limits[key]
