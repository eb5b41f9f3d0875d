"""Real NATS and Redis, with the toy services as processes on them."""

import asyncio
import os
import signal
import sys
from contextlib import closing, contextmanager
from pathlib import Path

import grpc

from kaisho.internal.link_pb2 import AskRequest, SubmitRequest, WindRequest
from kaisho.internal.link_pb2_grpc import LinkServiceStub
from kaisho.v1 import accounts_pb2
from kaisho_local import store
from kaisho_local.children import Children
from kaisho_local.folder import DataFolder
from kaisho_local.health import is_serving
from kaisho_local.ports import Ports, is_open
from kaisho_local.servers import Nats, Redis
from kaisho_runtime.live.log.reader import entries
from kaisho_runtime.live.log.stream import Log
from kaisho_runtime.live.process.settings import Settings
from runtime import toy

TOKEN = "a token for the tests"


@contextmanager
def harness_in(path):
    with DataFolder(path) as folder, closing(Children(folder)) as children:
        yield Harness(folder, children)


class Harness:
    def __init__(self, folder, children):
        self.folder, self.children, self.ports, self.addresses = folder, children, Ports(), {}
        self.nats = Nats(folder, children, self.ports, self.ports.any())
        self.redis = Redis(folder, children, self.ports, saves=False)
        self.start_nats()

    def start_nats(self):
        self.children.start("nats")
        self.children.wait_until(lambda: is_open(self.nats.addresses["nats"]), "NATS")

    def kill(self, *names):
        self.children.stop(names, signal.SIGKILL)

    def serve(self, name, wait=True, **options):
        self.addresses.setdefault(name, f"127.0.0.1:{self.ports.any()}")
        given = {"nats_url": self.nats.url, "redis_url": self.redis.url, "token": TOKEN, "rulebook": toy.RULEBOOK}
        environment = Settings({}).replacing(given | {"listen": self.addresses[name]} | options).environment
        command = [sys.executable, "-c", "from runtime import toy; toy.main()", name.partition(".")[0]]
        path = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH")]))
        self.children.add(name, command, {**environment, "PYTHONPATH": path})
        if wait:
            self.wait_for(name)

    def wait_for(self, name, aspect=""):
        self.children.wait_until(lambda: is_serving(self.addresses[name], aspect), name)

    def final_output(self, name):
        """Wait for a process to fail."""
        assert self.children.all[name].process.wait(60) > 0
        self.kill(name)
        return self.children.output(name).splitlines()[-1]

    @contextmanager
    def link(self, name):
        options = [("grpc.use_local_subchannel_pool", 1), ("grpc.enable_http_proxy", 0)]
        with grpc.insecure_channel(self.addresses[name], options) as channel:
            yield LinkServiceStub(channel)

    def submit(self, *requests, name="risk", token=TOKEN):
        with self.link(name) as link:
            responses = link.Submit(iter([SubmitRequest(requests=requests)]), **_call(token))
            return [reply for response in responses for reply in response.replies]

    def ask(self, message, name="risk", token=TOKEN, after=None):
        with self.link(name) as link:
            return link.Ask(AskRequest(request=toy.request("", message), after=after), **_call(token)).reply

    def wind(self, time_ns=0, name="risk", token=TOKEN, after=None):
        with self.link(name) as link:
            return link.Wind(WindRequest(time_ns=time_ns, after=after), **_call(token)).progress

    def total(self, account="ann", name="risk"):
        reply = self.ask(accounts_pb2.ListBalancesRequest(account=account), name)
        return int(accounts_pb2.ListBalancesResponse.FromString(reply.payload).balances[0].total)

    def moves(self, account="ann", **page):
        reply = self.ask(accounts_pb2.ListNoticesRequest(account=account, **page))
        assert not reply.error
        response = accounts_pb2.ListNoticesResponse.FromString(reply.payload)
        return [int(notice.reason) for notice in response.notices], response.next_page_token

    def on_nats(self, work):
        return store.run(self.nats.url, lambda client: asyncio.wait_for(work(client), 60))

    def records(self, name="risk"):
        async def read(client):
            log = Log(client, name)
            return [entry async for entry in entries(log, 0, await log.head())]

        return self.on_nats(read)


def _call(token):
    return {"metadata": [("authorization", f"Bearer {token}")], "timeout": 60}
