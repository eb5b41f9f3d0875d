"""Two tiny services that use every part of the runtime, so that its tests do not depend on any rule.

Risk adds up deposits, and a withdrawal is paid out a second after it is asked for. Matching echoes what risk did.
"""

import json
import sys
from dataclasses import dataclass, field
from functools import partial

from kaisho.internal.log_pb2 import ConfigureRequest, Request
from kaisho.v1 import accounts_pb2
from kaisho_domain.stored import Stored, stored
from kaisho_domain.times import SECOND
from kaisho_runtime.core import LATER
from kaisho_runtime.history import Row, Span, Table
from kaisho_runtime.service import Service

RULEBOOK = json.dumps({"name": "toy", "products": {"spot": {"kind": "spot"}}})
START_NS = 1_700_000_000 * SECOND
BREAKS_THE_PROJECTION = "breaks the projection"


@stored("toy.ToyMoved")
@dataclass(slots=True)
class ToyMoved(Stored):
    account: str
    amount: int
    padding: str = ""


@stored("toy.ToyEchoed")
@dataclass(slots=True)
class ToyEchoed(Stored):
    amount: int


@stored("toy.ToyState")
@dataclass(slots=True)
class ToyState(Stored):
    totals: dict[str, int] = field(default_factory=dict)
    heard: list[str] = field(default_factory=list)


def install_risk(core, bonus=0):
    state = core.keep(ToyState)

    def deposit(request):
        amount = int(request.amount) + bonus
        state.totals[request.account] = state.totals.get(request.account, 0) + amount
        core.emit(ToyMoved(request.account, amount, request.asset))

    def withdraw(request):
        payout.set(core.now_ns + SECOND, core.caller.id)
        return LATER

    def pay(request_id):
        state.heard.append("timer")
        core.reply(request_id, None)

    def balances(request):
        return accounts_pb2.ListBalancesResponse(balances=[{"total": str(state.totals.get(request.account, 0))}])

    payout = core.timer("payout", pay)
    core.command(accounts_pb2.DepositRequest, deposit)
    core.command(accounts_pb2.WithdrawRequest, withdraw)
    core.query(accounts_pb2.ListBalancesRequest, balances)
    core.on(ToyEchoed, lambda echoed: state.heard.append(f"echo {echoed.amount}"))


MOVES = Table("moves", accounts_pb2.Notice, by=("account",))


def notice_rows(logged):
    for sequence, moved in logged.numbered((ToyMoved,)):
        if moved.padding == BREAKS_THE_PROJECTION:
            raise KeyError(moved.account)
        yield Row(MOVES, (moved.account,), sequence, accounts_pb2.Notice(reason=str(moved.amount)))


RISK = Service(
    "risk",
    follows=("matching",),
    install=install_risk,
    tasks=("payout",),
    tables=(MOVES,),
    projections=(notice_rows,),
    histories={accounts_pb2.ListNoticesRequest: lambda request: Span(MOVES, (request.account,))},
)
MATCHING = Service(
    "matching",
    follows=("risk",),
    install=lambda core: core.on(ToyMoved, lambda moved: core.emit(ToyEchoed(moved.amount))),
)


def request(request_id, message):
    return Request(id=request_id, type=message.DESCRIPTOR.full_name, payload=message.SerializeToString())


def deposit(request_id, amount, account="ann", padding=""):
    return request(request_id, accounts_pb2.DepositRequest(account=account, amount=str(amount), asset=padding))


def withdraw(request_id):
    return request(request_id, accounts_pb2.WithdrawRequest())


def configure(request_id="rules", rulebook=RULEBOOK, manual_clock=True):
    rules = ConfigureRequest(rulebook=rulebook, manual_clock=manual_clock, start_time_ns=START_NS, shards=1)
    return request(request_id, rules)


def main():
    import kaisho_telemetry
    from kaisho_runtime.live import host
    from kaisho_runtime.live.process import runner
    from kaisho_runtime.live.process.settings import Settings

    name = sys.argv[1]
    kaisho_telemetry.configure_logging(name)
    sys.exit(runner.run(name, partial(host.serve, {"risk": RISK, "matching": MATCHING}[name], Settings())))
