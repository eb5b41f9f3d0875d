"""MT-22: the stand-in keeps its side of the contract."""

import asyncio
from contextlib import closing

import grpc
import pytest

from kaisho.custodian.v1 import custodian_pb2, custodian_pb2_grpc
from kaisho_custodian.server import StandInServicer
from kaisho_custodian.store import CustodyStore


def instruction(number=1, attempt=1, amount="1"):
    return custodian_pb2.Instruction(number=number, attempt=attempt, payer="A", payee="B", asset="BTC", amount=amount)


def test_applied_and_refused_attempts_stay_so_when_the_store_is_opened_again(tmp_path):
    with closing(CustodyStore(tmp_path / "books")) as books:
        books.fund("A", "BTC", "1")
        books.instruct("venue", [instruction(1), instruction(2)])
        books.fund("A", "BTC", "5")
    with closing(CustodyStore(tmp_path / "books")) as books:
        again = books.instruct("venue", [instruction(1, attempt=7), instruction(2)])
        assert ([each.reference for each in again.confirmations], len(again.rejections)) == ([1], 1)
        assert books.instruct("venue", [instruction(2, attempt=2)]).confirmations[0].reference == 2
        assert books.instruct("another venue", [instruction(1)]).confirmations[0].reference == 3
        assert [each.balance for each in books.holdings()] == ["3", "3"]


@pytest.mark.parametrize("amount", ["", "0", "-1", "one"])
def test_malformed_instruction_is_refused_without_blaming_the_payer(amount):
    with closing(CustodyStore(":memory:")) as books:
        (rejection,) = books.instruct("venue", [instruction(amount=amount)]).rejections
        assert (rejection.payer_short, books.holdings()) == (False, [])


@pytest.mark.parametrize(
    ("token", "items", "code"),
    [("right", 1, "OK"), ("wrong", 1, "UNAUTHENTICATED"), ("right", 501, "INVALID_ARGUMENT")],
)
def test_call_needs_the_token_and_at_most_500_items(token, items, code):
    async def call(books):
        server = grpc.aio.server()
        custodian_pb2_grpc.add_CustodianServiceServicer_to_server(StandInServicer(books, "right"), server)
        port = server.add_insecure_port("127.0.0.1:0")
        await server.start()
        try:
            async with grpc.aio.insecure_channel(f"127.0.0.1:{port}", (("grpc.enable_http_proxy", 0),)) as channel:
                request = custodian_pb2.InstructRequest(instructions=[instruction()] * items)
                stub = custodian_pb2_grpc.CustodianServiceStub(channel)
                return await stub.Instruct(request, metadata=(("authorization", f"Bearer {token}"),)).code()
        finally:
            await server.stop(None)

    with closing(CustodyStore(":memory:")) as books:
        assert asyncio.run(call(books)).name == code
