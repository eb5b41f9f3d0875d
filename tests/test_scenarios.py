"""Every scenario file holds in the simulator, and gives the very same results through real processes."""

from pathlib import Path

import pytest

from kaisho_cli.commands.scenario import live
from kaisho_sim.scenario import script as scripts

FILES = sorted((Path(__file__).parent / "scenarios").glob("*.yaml"))


def results(script, call):
    played = list(script.play(call))
    assert [(step.line, faults) for step, _, faults in played if faults] == []
    assert [result for step, result, _ in played if step.expected is None and result.get("status") == "rejected"] == []
    return [result for _, result, _ in played]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_scenario_holds_in_the_simulator(path):
    script = scripts.read(path)
    assert len(results(script, scripts.simulated(script))) == len(script.steps)


@pytest.mark.live
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_scenario_gives_the_same_results_live(path):
    script = scripts.read(path)
    with live(script) as call:
        assert results(script, call) == results(script, scripts.simulated(script))
