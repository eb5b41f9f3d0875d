"""A scenario, read and ready to play."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from google.protobuf.message import Message

from kaisho_domain import times
from kaisho_domain.refusals import Malformed
from kaisho_rulebook.loading import from_json, load
from kaisho_sim.assembly import all_services
from kaisho_sim.scenario import document
from kaisho_sim.scenario.document import Node
from kaisho_sim.scenario.driver import Driver, InvalidCall, Result
from kaisho_sim.scenario.expectations import differences
from kaisho_sim.scenario.header import Action, Header
from kaisho_sim.scenario.verbs import VERBS
from kaisho_sim.venue import CallFailed, SimulatedVenue


@dataclass
class Step:
    line: int
    action: Action
    # None where the step has no `expect`.
    expected: dict[str, Any] | None

    def play(self, driver: Driver) -> tuple[Result, list[str]]:
        """Its result, and how that differs from what was expected."""
        try:
            result = self.action(driver)
        except InvalidCall as error:
            result = {"status": "rejected", "rule": driver.form_rule, "reason": str(error)}
        return result, differences(self.expected or {}, result)


@dataclass
class Script:
    rulebook: str
    start_ns: int
    steps: list[Step]

    def play(self, call: Callable[[Message], Any]) -> Iterator[tuple[Step, Result, list[str]]]:
        driver = Driver(call, from_json(self.rulebook).common.form)
        for step in self.steps:
            yield step, *step.play(driver)


def read(path: Path) -> Script:
    return script_of(document.read(path), path.parent)


def script_of(root: Node, folder: Path) -> Script:
    head = root.fields("a scenario", ("venue", "start", "symbol", "fees", "steps"), ("venue", "start", "steps"))
    fees = head["fees"].text("fees").lower() if "fees" in head else ""
    if fees not in ("", "none"):
        raise head["fees"].error('fees can only be "none".')
    venue, start = head["venue"].text("The venue"), head["start"].text("The start")
    try:
        rulebook = load(venue, folder, {"waive_fees": True} if fees else None)
    except Malformed as error:
        raise head["venue"].error(str(error)) from None
    try:
        start_ns = times.parse_instant(start)
    except Malformed as error:
        raise head["start"].error(str(error)) from None
    header = Header(from_json(rulebook), head.get("symbol"))
    return Script(rulebook, start_ns, [step_of(node, header) for node in head["steps"].items("steps")])


def step_of(node: Node, header: Header) -> Step:
    fields = node.fields("a step", (*VERBS, "expect"), noun="verb")
    expect = fields.pop("expect", None)
    if len(fields) != 1:
        raise node.error(f"A step has one verb; this has {' and '.join(fields) or 'none'}.")
    [(verb, argument)] = fields.items()
    reader, keys = VERBS[verb]
    action = reader(argument, verb, header)
    if expect is None:
        return Step(node.line, action, None)
    expected = expect.fields("expect", (*keys, "status", "rule", "reason")) if keys else expect.entries("expect")
    return Step(node.line, action, {key: value.plain() for key, value in expected.items()})


def calling(venue: SimulatedVenue) -> Callable[[Message], Any]:
    def call(request: Message) -> Any:
        try:
            return venue.call(request)
        except CallFailed as error:
            raise InvalidCall(str(error)) from None

    return call


def simulated(script: Script) -> Callable[[Message], Any]:
    return calling(SimulatedVenue(all_services(), script.rulebook, script.start_ns))
