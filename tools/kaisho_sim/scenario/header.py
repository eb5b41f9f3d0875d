"""A scenario file's header, and the types of the functions that read and run its steps."""

from collections.abc import Callable
from dataclasses import dataclass

from kaisho_rulebook.rulebook import Rulebook
from kaisho_sim.scenario.document import Node
from kaisho_sim.scenario.driver import Driver, Result


@dataclass
class Header:
    """The rulebook and the default symbol, which apply to every step."""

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


Action = Callable[[Driver], Result]
# Given the verb's value, and its name.
Reader = Callable[[Node, str, Header], Action]
