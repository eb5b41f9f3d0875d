"""A whole rulebook: every topic's tables, side by side."""

from kaisho_rulebook.clearing import Clearing
from kaisho_rulebook.controls import Controls
from kaisho_rulebook.equities import Equities
from kaisho_rulebook.margin import Margining
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.membership import Members
from kaisho_rulebook.prices import Prices
from kaisho_rulebook.surveillance import Oversight
from kaisho_rulebook.trading import Trading
from kaisho_rulebook.transfers import Transfers


class Rulebook(Oversight, Controls, Members, Transfers, Clearing, Equities, Prices, Margining, Trading, Markets):
    """The rules of one venue."""
