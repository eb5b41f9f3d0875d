"""Netting, invoices and custody."""

from kaisho_rulebook.values import Section


class Clearing(Section):
    pass
