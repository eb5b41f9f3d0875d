"""What a verb is read with, and what it is read into."""

from collections.abc import Callable
from dataclasses import dataclass

from kaisho_rulebook.rulebook import Rulebook
from kaisho_sim.scenario.document import Node
from kaisho_sim.scenario.stage import Result, Stage


@dataclass
class Setting:
    """What the head of the file gives to every step."""

    rulebook: Rulebook
    symbol: Node | None

    def symbol_of(self, node: Node, given: Node | None) -> Node:
        symbol = given or self.symbol
        if symbol is None:
            raise node.error("This step needs a symbol, here or at the head of the file.")
        return symbol

    def named_symbol(self, node: Node, verb: str) -> Node | None:
        """For the verbs that take `{}`, `{symbol: X}` or just X."""
        return (
            node
            if node.value and isinstance(node.value, str)
            else node.fields(verb, ("symbol",)).get("symbol") or self.symbol
        )


Action = Callable[[Stage], Result]
# Given the verb's value, and its name.
Reader = Callable[[Node, str, Setting], Action]
