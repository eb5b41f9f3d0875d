"""Transaction reports, with the fields of RTS 22 that the venue holds."""

from contextlib import aclosing

from kaisho.v1.records_pb2 import ListTransactionReportsRequest, TransactionReport
from kaisho_domain import money
from kaisho_domain.instruments import BUY, SELL, Instrument
from kaisho_surveillance.records.paging import Logs, Reading
from kaisho_surveillance.records.register import Line, Register, executor, stamp, transaction_id


async def read(logs: Logs, request: ListTransactionReportsRequest) -> Reading:
    register = Register(request.filter)
    async with aclosing(register.lines(logs)) as batches:
        async for lines in batches:
            # A contract's final settlement is carried out as a trade, but nobody bought or sold.
            fills = [line for line in lines if line.report.fill and line.report.fill.kind != "expiry"]
            accounts = {(transaction_id(line.report), line.report.side): line.report.account for line in fills}
            yield [
                _report(register, line, accounts.get((transaction_id(line.report), -line.report.side), ""))
                for line in fills
                if register.is_wanted(line.report)
            ]


def _report(register: Register, line: Line, other_account: str) -> TransactionReport:
    report, fill, terms, rulebook = line.report, line.report.fill, line.terms, register.rulebook
    assert fill is not None
    instrument, cancelled = register.instruments[report.symbol], report.kind == "trade_cancelled"
    # Whom a finished order was for is in the first report, which a cancellation names by its reference.
    own = "" if terms is None and report.order_id else register.client(line) or register.entity(report.account)
    parties = {report.side: own, -report.side: register.entity(other_account)}
    message = TransactionReport(
        report_status="CANC" if cancelled else "NEWT",
        transaction_reference=f"{transaction_id(report)}-{'B' if report.side == BUY else 'S'}",
        venue_transaction_id=transaction_id(report),
        executing_entity=register.entity(report.account),
        submitting_entity=rulebook.records.lei,
        buyer=parties[BUY],
        seller=parties[SELL],
        trading_date_time=stamp(fill.time_ns),
        trading_capacity=register.capacity(line),
        quantity=money.text(fill.quantity),
        price=money.text(fill.price),
        price_currency=instrument.quote,
        venue=rulebook.records.mic,
        instrument_id=report.symbol,
        instrument_name=instrument.name,
        execution_within_firm=executor(line),
        member=register.member(report.account),
        account=report.account,
        order_id=report.order_id,
        trade_kind=fill.kind,
        report_date_time=stamp(line.time_ns if cancelled else fill.time_ns),
        reason=report.reason if cancelled else "",
    )
    if instrument.kind != "spot":
        _add_contract(message, instrument)
    if terms and report.side == SELL and rulebook.shares:
        message.short_selling = "SELL" if not terms.short_sale else "SSEX" if terms.short_exempt else "SESH"
    return message


def _add_contract(message: TransactionReport, instrument: Instrument) -> None:
    message.notional_currency = instrument.quote
    message.price_multiplier = "1"
    message.underlying = instrument.underlying or instrument.base
    message.expiry_date = stamp(instrument.expiry_ns)[:10]
    message.delivery_type = "CASH"
    if instrument.kind == "option":
        message.option_type = "CALL" if instrument.right == "call" else "PUTO"
        message.strike_price, message.strike_currency = money.text(instrument.strike), instrument.quote
        message.exercise_style = "EURO"
