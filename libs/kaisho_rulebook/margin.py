"""Collateral, margin, margin calls and liquidation."""

from kaisho_rulebook.values import Section


class Margining(Section):
    pass
