"""The operator's powers over accounts and products."""

from fractions import Fraction
from typing import Literal

from kaisho_domain.times import HOUR, MINUTE
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.values import Duration, Mechanism, Period, ProductMechanism, Ratio


class Restrictions(Mechanism):
    """For all accounts or one, the operator can limit order size, ban order types, suspend trading, close an account
    by force, and set a date by which positions must close."""


class Reductions(Mechanism):
    """The operator can demand that an account bring a position down by a deadline."""

    on_failure: Literal["suspend", "reduce", "close_account"] = "suspend"
    """What follows an unmet demand, unless the operator names another: only closing orders are taken; the excess is
    closed by force; or the whole account is."""


class RightsAdjustments(ProductMechanism):
    """After a fork, the operator can move an amount per unit from shorts to longs, and freeze transfers around it."""


class Replacement(ProductMechanism):
    """The operator can replace a derivative: consenting holders' positions migrate, and an auction closes the rest."""

    auction_for: Period = 2 * HOUR
    """How long orders gather after the cut-off."""


class FarOrders(Mechanism):
    """The operator can remove resting orders that are far from the market."""

    min_distance: Ratio = Fraction(0)
    """An order this near to the market's price is never far."""


class EndDates(ProductMechanism):
    """The operator can give a perpetual an end date, at which it settles like a dated contract."""

    notice: Duration = MINUTE
    """The date is set, moved or lifted at least this long before it."""


class Controls(Markets):
    restrictions: Restrictions | None = None
    reductions: Reductions | None = None
    rights_adjustments: RightsAdjustments | None = None
    replacement: Replacement | None = None
    far_orders: FarOrders | None = None
    end_dates: EndDates | None = None
