"""Index, mark, funding and final prices."""

from kaisho_rulebook.values import Section


class Prices(Section):
    pass
