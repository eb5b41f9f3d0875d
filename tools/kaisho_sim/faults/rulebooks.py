"""Whole rulebooks at random. Each grows from a preset, by changes that are kept if the loader accepts them."""

import json
from random import Random
from typing import Any, Final, get_args

from pydantic import ValidationError

from kaisho_domain.instruments import Kind
from kaisho_rulebook.loading import from_json, load, presets
from kaisho_sim.faults.ranges import Ranges
from kaisho_sim.faults.rulebook_values import RulebookValues, Table, part, resolved, schema

DRAWN: Final = "drawn"
_TRIES: Final = 6
# The loader turns away most extreme values, so more are offered than to the API.
_WILDNESS: Final = (0.0, 0.1, 0.3, 0.7)
# Listings are left to the operator, who fits their steps and prices to one another.
_NOT_DRAWN: Final = ("extends", "name", "title", "products", "instruments")


def draw_rulebook(seed: int) -> str:
    """As `load` would return it."""
    return _Draft(Random(f"rulebook {seed}")).drawn()


class _Draft:
    def __init__(self, random: Random) -> None:
        self._random, self._tables = random, RulebookValues(random, Ranges(random, _WILDNESS))
        self._rulebook: Table = {"name": DRAWN, "products": {"spot": {"kind": "spot"}}}

    def drawn(self) -> str:
        random = self._random
        if random.random() < 0.3:
            self._rulebook = {**json.loads(load(random.choice(presets()))), "name": DRAWN}
        elif random.random() < 0.85:
            self._add_derivatives()
        share = random.choice((0.05, 0.15, 0.4))
        for key in schema()["properties"]:
            # Fees touch every trade, and so are worth more than their turn.
            if key not in _NOT_DRAWN and random.random() < (0.6 if key == "fees" else share):
                if key in self._rulebook and random.random() < 0.3:
                    self._keep({name: each for name, each in self._rulebook.items() if name != key})
                else:
                    self._redraw(key)
        for _ in range(random.choice((0, 4, 12, 30))):
            self._change_one_key()
        return json.dumps(self._rulebook)

    def _keep(self, rulebook: Table) -> bool:
        try:
            from_json(json.dumps(rulebook))
        except ValidationError:
            return False
        self._rulebook = rulebook
        return True

    def _redraw(self, key: str) -> None:
        for _ in range(_TRIES):
            if self._keep({**self._rulebook, key: self._tables.draw(self._rulebook, schema(), key)}):
                return

    def _add_derivatives(self) -> None:
        """No derivative is valid without a margin model, so chance alone would seldom list one."""
        random = self._random
        self._redraw(random.choice(("flat_margin", "tiered_margin")))
        self._redraw("option_margin")
        for kind in get_args(Kind):
            self._keep({**self._rulebook, "products": {**self._rulebook["products"], kind: {"kind": kind}}})
        for key in (random.choice(("sell_out", "waterfall", "waterfall")), "mark", "option_mark", "collateral"):
            if random.random() < 0.85:
                self._redraw(key)

    def _change_one_key(self) -> None:
        """Walk down from a table that is there to one of its keys, which may not be."""
        random, rulebook = self._random, json.loads(json.dumps(self._rulebook))
        key = random.choice([name for name, each in rulebook.items() if isinstance(each, dict)])
        value: Any = rulebook[key]
        described = resolved(part(schema(), key))
        while keys := list(described.get("properties") or value):
            key = random.choice(keys)
            inner, inner_described = value.get(key), resolved(part(described, key))
            if isinstance(inner, list) and inner and isinstance(inner[0], dict):
                inner, inner_described = random.choice(inner), resolved(inner_described["items"])
            if not isinstance(inner, dict):
                value[key] = self._tables.draw(rulebook, described, key)
                self._keep(rulebook)
                return
            value, described = inner, inner_described
