"""The indexes and packed orders, in the fault simulator's runs, which restart every service and replay its log."""

import pytest

from kaisho_domain import stored
from kaisho_risk.pretrade import self_crossing
from kaisho_sim.faults.run import run_seed

pytestmark = pytest.mark.skipif(stored.COMPILED, reason="Compiled code cannot be patched")


@pytest.mark.parametrize("seed", [1, 2])
def test_self_crossing_refuses_what_a_scan_of_the_customers_orders_would(seed, monkeypatch):
    check, verdicts = self_crossing.SelfCrossing.check_order, []

    def compared(self, account, instrument, order, price, quantity):
        customer = (account.member, account.terms.owner)
        scanned = self._rules.covers(instrument.product) and any(
            (other.symbol, other.side, other.working, other.cancelling) == (order.symbol, -order.side, True, False)
            and self_crossing._could_match(other, price)
            for own in self._accounts.values()
            if (own.member, own.terms.owner) == customer
            for other in own.orders.values()
        )
        refusal = check(self, account, instrument, order, price, quantity)
        verdicts.append((scanned, refusal is not None))
        return refusal

    monkeypatch.setattr(self_crossing.SelfCrossing, "check_order", compared)
    monkeypatch.setattr("kaisho_risk.orders.finished_orders.MAX_UNPACKED", 2)
    assert run_seed(seed, "bitflyer-cfd").failure == ""
    assert set(verdicts) == {(True, True), (False, False)}
