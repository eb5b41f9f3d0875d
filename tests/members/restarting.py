"""Stories in which risk is restored from a snapshot after every step, so that nothing can depend on unkept state."""

import re

from kaisho.internal.log_pb2 import Snapshot
from kaisho_runtime.machine import Machine
from support import Story


class Restarting(Story):
    def play(self, steps):
        result = None
        for step in re.split(r"\n(?=    - )", "    " + steps.strip()):
            result = super().play(step)
            self.restart()
        return result

    def restart(self):
        machine = self.venue.machines["risk"]
        if batch := machine.flush():
            self.venue.deliver(self.venue.append(machine, batch))
        restored = self.venue.machines["risk"] = Machine(machine.service)
        restored.restore(Snapshot.FromString(machine.snapshot().SerializeToString()))

    def notices(self, account, *kinds):
        return [each for each in self.play(f"- notices: {account}")["notices"] if each["kind"] in kinds]


def mtf(**changes):
    story = Restarting("cf-mtf", "PF_XBTUSD", **changes)
    story.play("""
    - price: {asset: BTC, value: 50000}
    - account: {id: a, deposit: {USD: 1000000}}
    - account: {id: a2, member: a, deposit: {USD: 1000000}}
    - account: {id: b, type: corporate, deposit: {USD: 1000000}}
    - account: {id: c, deposit: {USD: 1000000}}
    """)
    return story


def traded(story):
    """Trade 1: a buys 1 from b at 50,000."""
    story.play("""
    - order: {id: b0, account: b, side: sell, qty: 1, price: 50000}
    - order: {id: a0, account: a, side: buy, qty: 1, price: 50000}
      expect: {status: filled}
    """)
    return story
