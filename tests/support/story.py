"""A simulated venue driven in the words of a scenario file."""

from pathlib import Path

import pytest

from kaisho_domain import times
from kaisho_rulebook.loading import from_json, load
from kaisho_sim.assembly import all_services
from kaisho_sim.scenario import document
from kaisho_sim.scenario.document import Node
from kaisho_sim.scenario.driver import Driver
from kaisho_sim.scenario.header import Header
from kaisho_sim.scenario.script import calling, step_of
from kaisho_sim.venue import SimulatedVenue

SHARED_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def shared_file(name):
    if not (SHARED_DATA / name).exists():
        pytest.skip(f"{name} may not be redistributed, and is not in ../shared/data")
    return SHARED_DATA / name


class Story:
    """`changes` are merged into the rulebook. `venue` is the SimulatedVenue, for anything the verbs do not reach."""

    def __init__(
        self,
        venue,
        symbol=None,
        start="2026-03-02T10:00:00Z",
        fees=False,
        shards=1,
        simulator=SimulatedVenue,
        **changes,
    ):
        """`fees` is whether to charge the rulebook's, or a table of them."""
        table = {"fees": fees} if isinstance(fees, dict) else {}
        rulebook = load(venue, changes={"waive_fees": not fees, **table, **changes})
        self.venue = simulator(all_services(), rulebook, times.parse_instant(start), shards)
        self._header = Header(from_json(rulebook), Node("story", 1, symbol) if symbol else None)
        self._driver = Driver(calling(self.venue), self._header.rulebook.common.form)

    def play(self, steps):
        """Play a YAML list of steps, and return the last result. A step with no `expect` must not be refused."""
        result = None
        for node in document.parse(steps, "story").items("steps"):
            step = step_of(node, self._header)
            result, differences = step.play(self._driver)
            where = steps.splitlines()[step.line - 1].strip()
            assert not differences, f"{where}\n{differences}\n{result}"
            assert step.expected is not None or result.get("status") != "rejected", f"{where}\n{result}"
        return result

    def audit(self):
        self.play("[{audit: {}, expect: {balanced: true, breaks: []}}]")
