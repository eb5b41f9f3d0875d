"""Records are read from the logs (MT-25)."""

import asyncio
import random
import re

import pytest

from kaisho.v1 import records_pb2 as pb
from kaisho.v1.market_data_pb2 import GetBookRequest
from kaisho.v1.members_pb2 import AdmitMemberRequest, ApplyForMembershipRequest
from kaisho.v1.operator_pb2 import CancelTradesRequest
from kaisho.v1.orders_pb2 import TIME_IN_FORCE_IOC
from kaisho.v1.prices_pb2 import SubmitPricesRequest
from kaisho.v1.trading_pb2 import AmendOrderRequest
from kaisho.v1.types_pb2 import SIDE_BUY, SIDE_SELL
from kaisho_domain.events.risk import Fill, Report
from kaisho_domain.refusals import Malformed
from kaisho_domain.times import SECOND
from kaisho_rulebook.loading import load
from kaisho_runtime.recording import Checkpoint
from kaisho_sim.assembly import all_services
from kaisho_sim.venue import SimulatedVenue
from kaisho_surveillance.records.audit_trail import transaction_id
from kaisho_surveillance.records.calls import READINGS
from kaisho_surveillance.records.paging import Pager
from surveillance.exchange import START_NS, SYMBOL, Exchange, member_rules


class KeptVenue(SimulatedVenue):
    """It keeps its logs from the first record, and serves them as a live host does."""

    def __init__(self, **changes):
        self.kept = []
        super().__init__(all_services(), load("basic", changes=changes), START_NS, 2, observers=[self.kept.append])

    async def checkpoint(self, log, before_ns):
        return Checkpoint()

    async def records(self, log, after, tags=()):
        for logged in self.kept:
            if logged.log == log and logged.position > (after or 0):
                yield logged


def listed(exchange, request, work_s=60, restarts=False):
    async def every_page():
        found, pager = [], None
        while True:
            if restarts or pager is None:
                pager = Pager(exchange.venue, READINGS[type(request)], work_s)
            page = await pager.page(request)
            found += getattr(page, page.DESCRIPTOR.fields[0].name)
            request.page_token = page.next_page_token
            if not request.page_token:
                return found

    return asyncio.run(every_page())


@pytest.fixture(scope="module")
def traded_venue():
    exchange = Exchange(KeptVenue(records={"mic": "XKAI"}))
    order = exchange.place("seller", -10, 101, client_order_id="mine", post_only=True)
    exchange.wait("1s")
    exchange.amend(order, price=100)
    exchange.wait("1s")
    exchange.amend(order, quantity=8)
    exchange.wait("1s")
    exchange.place("broker", 3, 100, client="fund", time_in_force=TIME_IN_FORCE_IOC)
    exchange.wait("1s")
    exchange.cancel(order)
    exchange.wait("1s")
    exchange.call(CancelTradesRequest(symbol=SYMBOL, trade_id=1, reason="In error."))
    return exchange


@pytest.mark.parametrize("name", [{"order_id": 1}, {"account": "seller", "client_order_id": "mine"}])
def test_an_orders_life_runs_from_its_receipt_to_its_cancelled_trade(traded_venue, name):
    events = listed(traded_venue, pb.ListOrderEventsRequest(**name))
    assert [(each.event, (each.time_ns - START_NS) // SECOND, each.price, each.quantity) for each in events] == [
        ("received", 0, "101", "10"),
        ("accepted", 0, "101", "10"),
        ("amended", 1, "100", "10"),
        ("amended", 2, "100", "8"),
        ("fill", 3, "100", "8"),
        ("ended", 4, "100", "8"),
        ("trade_cancelled", 5, "100", "8"),
    ]


def test_order_records_give_each_event_its_code_priority_and_remainder(traded_venue):
    records = listed(traded_venue, pb.ListOrderRecordsRequest(filter={"account": "seller"}))
    assert [(each.event, each.priority_time_stamp[17:19], each.remaining_quantity) for each in records] == [
        ("NEWO", "00", "10"),
        ("REME", "01", "10"),
        ("REME", "01", "8"),
        ("PARF", "01", "5"),
        ("CAME", "01", "0"),
        ("BUST", "", "0"),
    ]
    fill = records[3]
    assert (fill.date_and_time, fill.segment_mic) == ("2026-03-02T10:00:03.000000000Z", "XKAI")
    assert (fill.buy_sell_indicator, fill.trading_capacity, fill.validity_period) == ("SELL", "DEAL", "GTCV")
    assert (fill.passive_or_aggressive, fill.passive_only, fill.transaction_id) == (
        "PASV",
        True,
        "ABCUSDDA90999C7A00T1",
    )


def test_a_period_includes_its_start_excludes_its_end_and_knows_earlier_orders_terms(traded_venue):
    period = {"since_time_ns": START_NS + SECOND, "until_time_ns": START_NS + 2 * SECOND}
    (record,) = listed(traded_venue, pb.ListOrderRecordsRequest(filter=period))
    assert (record.event, record.initial_quantity, record.sequence_number) == ("REME", "10", 2), "C-16"


def test_each_side_of_a_trade_is_reported_and_then_cancelled_under_the_same_reference(traded_venue):
    reports = listed(traded_venue, pb.ListTransactionReportsRequest())
    assert sorted((each.report_status, each.transaction_reference) for each in reports) == [
        (status, f"ABCUSDDA90999C7A00T1{side}") for status in ("CANC", "NEWT") for side in "BS"
    ], "C-15"
    new = {each.executing_entity: (each.buyer, each.seller, each.trading_capacity) for each in reports[:2]}
    assert new == {"broker": ("fund", "seller", "AOTC"), "seller": ("broker", "seller", "DEAL")}
    assert {each.trading_date_time for each in reports} == {"2026-03-02T10:00:03.000000000Z"}


@pytest.mark.parametrize("paging", [{"work_s": 0}, {"restarts": True}])
def test_pages_cut_short_or_asked_for_after_a_restart_add_up_to_the_same(traded_venue, paging):
    whole = listed(traded_venue, pb.ListOrderRecordsRequest())
    assert len(whole) == 9
    assert listed(traded_venue, pb.ListOrderRecordsRequest(page_size=2), **paging) == whole


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (pb.ListOrderEventsRequest(), "Name the order"),
        (pb.ListOrderEventsRequest(order_id=99), "never an order 99"),
        (pb.ListPastBookRequest(symbol=SYMBOL), "Give the instant"),
        (pb.ListPastBookRequest(symbol="NOPE", time_ns=START_NS), "No instrument 'NOPE'"),
        (pb.ListOrderRecordsRequest(page_token="x"), "page token 'x'"),
        (pb.ListOrderRecordsRequest(filter={"member": "nobody"}), "never had the member 'nobody'"),
        (pb.ListOrderRecordsRequest(filter={"symbol": "X", "until_time_ns": START_NS + 1}), "never had the symbol"),
        (pb.ListTransactionReportsRequest(filter={"since_time_ns": 2, "until_time_ns": 1}), "must end after"),
    ],
)
def test_a_faulty_question_is_an_error_and_not_an_empty_answer(traded_venue, call, words):
    with pytest.raises(Malformed, match=words):
        listed(traded_venue, call)


def test_the_past_book_is_what_market_data_showed_at_each_instant():
    exchange, chance, orders, seen = Exchange(KeptVenue()), random.Random(7), [], {}
    for _ in range(25):
        time_ns = exchange.wait("1s")
        for _ in range(4):
            quantity = chance.choice((1, -1)) * chance.randint(1, 9)
            orders.append(exchange.place(chance.choice("abc"), quantity, chance.randint(96, 104)))
        order = chance.choice(orders)
        if chance.random() < 0.5:
            exchange.cancel(order)
        else:
            change = chance.choice(({"price": str(chance.randint(96, 104))}, {"quantity": "2"}))
            exchange.venue.call(
                AmendOrderRequest(account=order.account, client_order_id=order.client_order_id, **change)
            )
        seen[time_ns] = exchange.call(GetBookRequest(symbol=SYMBOL))
    accounts = {order.order_id: order.account for order in orders}
    for time_ns, book in seen.items():
        past = listed(exchange, pb.ListPastBookRequest(symbol=SYMBOL, time_ns=time_ns))
        levels = {}
        for order in past:
            levels[order.side, order.price] = levels.get((order.side, order.price), 0) + int(order.quantity)
            assert order.account == accounts[order.order_id]
        sides = ((SIDE_BUY, book.bids), (SIDE_SELL, book.asks))
        assert list(levels.items()) == [
            ((side, each.price), int(each.quantity)) for side, shown in sides for each in shown
        ]


def test_a_contracts_trade_is_reported_with_its_terms_and_its_final_settlement_is_not():
    products = {"spot": False, "future": {"kind": "linear"}}
    venue = KeptVenue(products=products, flat_margin={"rule": "M", "leverage": 2, "max_leverage": 2})
    exchange = Exchange(venue, expiry_time_ns=START_NS + 3600 * SECOND)
    exchange.call(SubmitPricesRequest(prices=[{"asset": "ABC", "value": "100"}]))
    exchange.take("long", 2, 100)
    exchange.place("long", 1, 50)
    exchange.wait("2h")
    reports = listed(exchange, pb.ListTransactionReportsRequest(filter={"account": "long"}))
    assert [(each.underlying, each.expiry_date, each.delivery_type) for each in reports] == [
        ("ABC", "2026-03-02", "CASH")
    ]
    records = listed(exchange, pb.ListOrderRecordsRequest(filter={"account": "long"}))
    assert [each.event for each in records] == ["NEWO", "FILL", "NEWO", "EXPI"]


def test_a_member_that_gave_an_lei_is_reported_by_it():
    exchange, lei = Exchange(KeptVenue(**member_rules())), "KAISHO00TEST000000"
    lei += f"{98 - int(''.join(str(int(each, 36)) for each in lei + '00')) % 97:02d}"
    details = {"type": "ACCOUNT_TYPE_CORPORATE", "legal_name": "Test firm", "jurisdiction": "GB", "lei": lei}
    exchange.call(ApplyForMembershipRequest(member="firm", **details))
    exchange.call(AdmitMemberRequest(member="firm", reason="Screened."))
    exchange.take("firm", 1, 100)
    (report,) = listed(exchange, pb.ListTransactionReportsRequest(filter={"member": "firm"}))
    assert (report.executing_entity, report.buyer, report.member) == (lei, lei, "firm"), "MT-1"


def test_references_fit_the_standards_pattern_and_differ_whatever_the_symbols():
    symbols = ["ABC/USD", "ABCUSD", "abc/usd", "ABC/USDT1", "トヨタ", "ソニー", "X" * 64, "X" * 63]
    fills = [Fill(number, 1, 1, "continuous", 0) for number in (1, 11, 2**63 - 1)]
    reports = [Report("fill", "a", 1, "1", each, 1, "filled", 1, 1, 1, fill) for each in symbols for fill in fills]
    references = {transaction_id(report) + "B" for report in reports}
    assert len(references) == len(reports)
    assert all(re.fullmatch("[A-Z0-9]{1,52}", each) for each in references)
