"""Plain gRPC calls, with none of the client's retries, so that a test sees just what the gateway did."""

import os
import queue
import signal
import time
from contextlib import contextmanager
from itertools import count

import grpc

from kaisho.routes import route_of, routes
from kaisho.v1 import accounts_pb2, keys_pb2, operator_pb2, orders_pb2, trading_pb2
from kaisho_local.health import is_serving

TIMEOUT_S = 60
_numbers = count(1)


def unique(prefix):
    return f"{prefix}{next(_numbers)}"


def wait_until(condition):
    deadline = time.monotonic() + TIMEOUT_S
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)
    return found


def code_of(action):
    try:
        action()
    except grpc.RpcError as error:
        return error.code()
    return grpc.StatusCode.OK


def order(account, side="buy", quantity="1", price="10", symbol="AAA", client_order_id=None):
    terms = orders_pb2.NewOrder(
        client_order_id=client_order_id or unique("o"),
        symbol=symbol,
        side=f"SIDE_{side.upper()}",
        quantity=quantity,
        price=price,
    )
    return trading_pb2.PlaceOrderRequest(account=account, order=terms)


def batch(orders, batch_id=""):
    instructions = [trading_pb2.Instruction(place=each) for each in orders]
    return trading_pb2.TradeRequest(batch_id=batch_id, instructions=instructions)


class RawClient:
    def __init__(self, channel, secret, key_id=""):
        self.channel = channel
        self.secret = secret
        self.key_id = key_id

    def through(self, channel):
        return RawClient(channel, self.secret, self.key_id)

    def metadata(self, **more):
        found = {name.replace("_", "-"): value for name, value in more.items()}
        if self.secret:
            found["authorization"] = f"Bearer {self.secret}"
        return tuple(found.items())

    def begin(self, request, payload=None, **metadata):
        """A future, or an iterator for a call that streams its responses."""
        route = route_of(request)
        payload = request.SerializeToString() if payload is None else payload
        options = {"metadata": self.metadata(**metadata), "timeout": TIMEOUT_S}
        if route.method.client_streaming:
            return self.channel.stream_stream(route.path, None, route.response.FromString)(iter([payload]), **options)
        if route.method.server_streaming:
            return self.channel.unary_stream(route.path, None, route.response.FromString)(payload, **options)
        return self.channel.unary_unary(route.path, None, route.response.FromString).future(payload, **options)

    def call(self, request, payload=None, **metadata):
        """The response, or a stream's first."""
        begun = self.begin(request, payload, **metadata)
        try:
            return next(begun) if route_of(request).method.server_streaming else begun.result()
        finally:
            begun.cancel()

    def do(self, request, **metadata):
        response = self.call(request, **metadata)
        assert not response.HasField("refusal"), response.refusal
        return response

    @contextmanager
    def trading(self):
        """A function that sends a batch, and the iterator of results."""
        route, outbox = routes()["kaisho.v1.TradeRequest"], queue.Queue()
        method = self.channel.stream_stream(route.path, route.request.SerializeToString, route.response.FromString)
        results = method(iter(outbox.get, None), metadata=self.metadata(), timeout=TIMEOUT_S)
        try:
            yield outbox.put, results
        finally:
            outbox.put(None)
            results.cancel()

    def new_key(self, *scopes, member=""):
        names = [f"SCOPE_{scope.upper()}" for scope in scopes]
        made = self.do(keys_pb2.CreateKeyRequest(name="test", scopes=names, member=member))
        return RawClient(self.channel, made.secret, made.key.key_id)

    def new_member(self):
        """The id of a funded account, which is its member's too, and that member's key."""
        account = unique("member")
        self.do(accounts_pb2.OpenAccountRequest(account=account))
        for asset in ("USD", "AAA"):
            self.do(accounts_pb2.DepositRequest(account=account, asset=asset, amount="1000000"))
        return account, self.new_key("trade", "read", member=account)

    def list_instrument(self):
        self.do(operator_pb2.AddInstrumentRequest(symbol="AAA", base="AAA", quote="USD", tick="1", lot="1"))

    def balance(self, account, asset="USD"):
        balances = self.call(accounts_pb2.ListBalancesRequest(account=account)).balances
        return next(each for each in balances if each.asset == asset)


def connect(address, *options):
    return grpc.insecure_channel(address, [("grpc.max_reconnect_backoff_ms", 100), *options])


@contextmanager
def replica(venue, wait=True, **options):
    """One more gateway of a running venue, with settings of its own. Gives its process's name and its address."""
    name, address = unique("replica"), f"127.0.0.1:{venue.ports.any()}"
    settings = {"keys_dir": str(venue.folder.keys), "listen": address} | options
    environment = venue.settings.replacing({key: str(value) for key, value in settings.items()}).environment
    command = venue.children.all["gateway"].command
    venue.children.add(name, command[: command.index("--listen")], environment)
    try:
        if wait:
            venue.children.wait_until(lambda: is_serving(address), name)
        yield name, address
    finally:
        venue.children.stop([name])
        del venue.children.all[name]


@contextmanager
def paused(venue, name):
    os.kill(venue.pid(name), signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(venue.pid(name), signal.SIGCONT)
