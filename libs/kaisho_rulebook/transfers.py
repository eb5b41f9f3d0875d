"""Money in and out."""

from kaisho_rulebook.values import Section


class Transfers(Section):
    pass
