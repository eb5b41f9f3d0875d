"""Orders, the checks on them, breakers and fees."""

from kaisho_rulebook.values import Section


class Trading(Section):
    pass
