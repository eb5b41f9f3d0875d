"""Share trading: tick tables, units, daily limits, short sales and margin trading."""

from kaisho_rulebook.values import Section


class Equities(Section):
    pass
