"""Surveillance, and the measuring of market makers."""

from kaisho_rulebook.values import Section


class Oversight(Section):
    pass
