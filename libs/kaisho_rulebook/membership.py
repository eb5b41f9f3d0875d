"""Membership, algorithms, the dead man's switch and reviews."""

from kaisho_rulebook.values import Section


class Members(Section):
    pass
