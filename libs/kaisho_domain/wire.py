"""Between the public messages and what the cores use."""

from typing import Any, Final

from google.protobuf.internal.enum_type_wrapper import EnumTypeWrapper

from kaisho.spelling import enum_words
from kaisho.v1 import accounts_pb2, orders_pb2, types_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import Notice, Report
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_domain.orders import Fill
from kaisho_domain.refusals import Malformed


class Names:
    """A public enum's values by their lower-case names, without the prefix. UNSPECIFIED is the empty name."""

    def __init__(self, enum: EnumTypeWrapper) -> None:
        self._what = enum.Name(0).removesuffix("_UNSPECIFIED").lower().replace("_", " ")
        self.number: dict[str, Any] = {"": 0, **enum_words(enum.DESCRIPTOR)}
        self._names = {number: name for name, number in self.number.items()}

    def name(self, number: int) -> str:
        if number not in self._names:
            raise Malformed(f"{number} is not a known {self._what}.")
        return self._names[number]


INSTRUMENT_KIND: Final = Names(types_pb2.InstrumentKind)
MARKET_STATE: Final = Names(types_pb2.MarketState)
OPTION_RIGHT: Final = Names(types_pb2.OptionRight)
ORDER_STATUS: Final = Names(orders_pb2.OrderStatus)
REPORT_KIND: Final = Names(orders_pb2.ReportKind)
TRADE_KIND: Final = Names(types_pb2.TradeKind)
SIDE: Final = {BUY: types_pb2.SIDE_BUY, SELL: types_pb2.SIDE_SELL, 0: types_pb2.SIDE_UNSPECIFIED}


def instrument_message(instrument: Instrument, delisted: bool = False) -> types_pb2.Instrument:
    return types_pb2.Instrument(
        symbol=instrument.symbol,
        product=instrument.product,
        kind=INSTRUMENT_KIND.number[instrument.kind],
        base=instrument.base,
        quote=instrument.quote,
        tick=money.text(instrument.tick),
        lot=money.text(instrument.lot),
        min_quantity=money.optional_text(instrument.min_quantity),
        max_quantity=money.optional_text(instrument.max_quantity),
        max_position=money.optional_text(instrument.max_position),
        expiry_time_ns=instrument.expiry_ns,
        underlying=instrument.underlying,
        strike=money.optional_text(instrument.strike),
        right=OPTION_RIGHT.number[instrument.right],
        name=instrument.name,
        delisted=delisted,
    )


def put_fill(fill: Fill, message: orders_pb2.Fill) -> None:
    """Messages that are made by the thousand are filled in place: a constructor copies each one that is nested."""
    message.trade_id, message.time_ns, message.kind = fill.trade_id, fill.time_ns, TRADE_KIND.number[fill.kind]
    message.price, message.quantity = money.text(fill.price), money.text(fill.quantity)
    message.fee, message.fee_asset = money.text(fill.fee), fill.fee_asset
    if fill.maker:
        message.maker = True
    if fill.cancelled:
        message.cancelled = True


def report_message(report: Report, sequence: int, time_ns: int) -> orders_pb2.ExecutionReport:
    message = orders_pb2.ExecutionReport()
    message.sequence, message.time_ns, message.kind = sequence, time_ns, REPORT_KIND.number[report.kind]
    message.account, message.order_id, message.client_order_id = report.account, report.order_id, report.client_order_id
    message.symbol, message.side, message.status = report.symbol, SIDE[report.side], ORDER_STATUS.number[report.status]
    message.price, message.quantity = money.optional_text(report.price), money.text(report.quantity)
    message.filled = money.text(report.filled)
    if report.fill is not None:
        put_fill(report.fill, message.fill)
    if report.rule or report.reason:
        message.rule, message.reason = report.rule, report.reason
    return message


def notice_message(notice: Notice, sequence: int, time_ns: int) -> accounts_pb2.Notice:
    return accounts_pb2.Notice(
        sequence=sequence,
        time_ns=time_ns,
        account=notice.account,
        kind=notice.kind,
        rule=notice.rule,
        reason=notice.reason,
        symbol=notice.symbol,
        figures=notice.figures,
    )
