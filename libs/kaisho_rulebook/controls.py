"""The operator's powers over accounts and products."""

from kaisho_rulebook.values import Section


class Controls(Section):
    pass
