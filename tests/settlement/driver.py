"""A story, with the calls that scenario files have no verb for."""

from kaisho.internal.log_pb2 import Snapshot
from kaisho.routes import routes
from kaisho_runtime.machine import Machine
from support import Story


class Driver(Story):
    def do(self, name, key_of="", **fields):
        """Make a call, with a member's key or the operator's, and return its response, be it a refusal."""
        return self.venue.call(routes()[f"kaisho.v1.{name}Request"].request(**fields), key_of)

    def ok(self, name, **fields):
        response = self.do(name, **fields)
        assert not response.HasField("refusal"), response.refusal
        return response

    def refused(self, name, **fields):
        return self.do(name, **fields).refusal.rule

    def request(self, asset, amount, account="a", **fields):
        return self.ok("RequestWithdrawal", account=account, asset=asset, amount=amount, **fields).withdrawal

    def pay(self, withdrawal):
        self.ok("ApproveWithdrawal", withdrawal_id=withdrawal.withdrawal_id)
        return self.ok("PayWithdrawal", withdrawal_id=withdrawal.withdrawal_id).withdrawal

    def ledger(self, account):
        found = self.do("ListLedgerBalances", prefix=account).balances
        return {each.asset: each.balance for each in found if each.account == account}

    def notices(self, account="a"):
        return [(each.kind, each.rule) for each in self.do("ListNotices", account=account).notices]

    def restart(self):
        """Put risk and settlement through a snapshot."""
        for log in ("risk", "settlement"):
            while batch := self.venue.machines[log].flush():
                self.venue.deliver(self.venue.append(self.venue.machines[log], batch))
                self.venue.settle()
            before = self.venue.machines[log]
            self.venue.machines[log] = Machine(before.service)
            self.venue.machines[log].restore(Snapshot.FromString(before.snapshot().SerializeToString()))
