import random
from decimal import Decimal

import pytest

from controls.cfd_venue import CFD
from members.restarting import Restarting
from support import Story

NAMES = [f"t{number}" for number in range(12)]


@pytest.mark.parametrize("seed", [0, 3])
def test_whatever_the_positions_consent_keeps_them_and_their_cash_through_a_restart_at_every_record(seed):
    """BF-18. Rounding an average price to 8 decimals moves a few coins by under a millionth of a yen."""
    dice = random.Random(seed)
    story = Restarting("bitflyer-cfd", CFD, start="2026-03-02T10:00:00+09:00", shards=1 + seed)
    steps = [
        "price: {asset: BTC, value: 10000000}",
        "account: {id: desk, desk: true, deposit: {JPY: 500000000}}",
        *(f"account: {{id: {name}, deposit: {{JPY: 200000000}}}}" for name in NAMES),
    ]
    for number in range(40):
        terms = f"qty: {Decimal(dice.randint(10**6, 3 * 10**8)) / 10**8}, price: {dice.randint(9_700_000, 10_300_000)}"
        for side, name in zip(("buy", "sell"), dice.sample([*NAMES, "desk"], 2), strict=True):
            steps.append(f"order: {{id: {side}{number}, account: {name}, side: {side}, {terms}}}")
    consenting = dice.sample(NAMES, 8)
    steps += [
        "call: {AddInstrument: {symbol: NEW, base: BTC, tick: 1, lot: 0.00000001}}",
        f"call: {{ReplaceInstrument: {{symbol: {CFD}, successor: NEW, due_time_ns: '2026-03-02T01:01Z'}}}}",
        *(f"call: {{ConsentToReplacement: {{account: {name}, symbol: {CFD}}}}}" for name in consenting),
    ]
    Story.play(story, "\n".join(f"- {step}" for step in steps))
    before = {name: Story.play(story, f"- portfolio: {name}") for name in NAMES}

    run = story.venue.run

    def run_and_restart(log):
        wrote = run(log)
        if wrote and log == "risk":
            story.restart()
        return wrote

    story.venue.run = run_and_restart
    story.play("- advance: 121m")
    story.venue.run = run

    for name in NAMES:
        after, held = Story.play(story, f"- portfolio: {name}"), before[name]["positions"].get(CFD)
        assert after["positions"] == ({"NEW": held} if held and name in consenting else {})
        realised = Decimal(after["balances"]["JPY"]) - Decimal(before[name]["balances"]["JPY"])
        assert name not in consenting or abs(realised) < Decimal("0.000001")
    assert story.notices("desk", "liquidation_started") == []
    story.audit()
