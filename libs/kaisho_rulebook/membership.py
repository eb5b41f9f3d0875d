"""Membership, algorithms, the dead man's switch, sanctions and reviews."""

from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from kaisho_domain.times import DAY
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.values import Duration, Mechanism, Name

Country = Annotated[str, StringConstraints(pattern=r"^[A-Z]{2}$")]


class Membership(Mechanism):
    """Members apply, and are admitted, suspended and terminated, or resign. Only an admitted member trades."""

    admit_on_opening: bool = True
    """Opening an account for a member that is new admits it. Otherwise it must apply first."""
    screen_every_admission: bool = False
    """A member that is admitted with its first account, or reinstated, is screened as an applicant is. So is a change
    to an admitted member's name or jurisdiction."""
    jurisdictions: tuple[Country, ...] = ()
    """The ISO 3166 codes of the only countries whose applicants are admitted; any country if empty."""
    excluded_jurisdictions: tuple[Country, ...] = ()
    """The countries whose applicants are refused. The operator can add others."""
    closed_to_retail: tuple[Name, ...] = ()
    """The products that retail clients cannot trade. The operator can open or close any one instrument."""
    only_brokers_have_clients: bool = True
    """Only a broker member sends agency orders, and each names its client."""
    idle_after_days: int | None = Field(default=None, ge=1, le=3650)
    """Flag a member that has not traded for this many whole trading days."""


class Algorithms(Mechanism):
    """An algorithmic order must carry an id that the venue has issued to the member."""


class DeadManSwitch(Mechanism):
    """A member can set a timer that cancels all its orders unless it is set again in time."""

    longest: Duration = 7 * DAY
    """The longest timeout."""


class Sanctions(Mechanism):
    """Warnings, cancellations, suspensions and terminations, each open to one appeal. It needs `membership`."""

    calendar: Name | None = None
    """The calendar of business days; without one, every day is one."""
    appeal_within_days: int = Field(default=10, ge=1, le=365)
    """An appeal is accepted until the end of this many business days after the notice."""
    answer_within_days: int = Field(default=10, ge=1, le=365)
    """Its answer is due by the end of this many business days after the appeal."""


class Reviews(Mechanism):
    """A party to a trade, or the operator, opens a review; the operator upholds, cancels or reprices the trade."""

    request_within: Duration | None = None
    """How long after a trade a party can ask; without it, for as long as the trade can be cancelled."""
    consent_after: Duration | None = None
    """Cancelling a trade this old needs both parties' consent, unless its review began sooner."""
    grounds_without_consent: tuple[Name, ...] = ()
    """The grounds on which the operator, by naming one, cancels a trade of any age without consent."""
    after_delisting: bool = False
    """A trade can still be reviewed, cancelled or repriced once its instrument has expired or been removed."""
    withdrawable: bool = True
    """A party can withdraw its request until the decision."""
    tell_parties: bool = True
    """Both parties are told when a review opens. Otherwise only the one that asked knows of it while it runs."""
    announce_outcome: bool = False
    """Every member is told the outcome and why, and not only the parties."""
    repricing: bool = False
    """The operator can change a trade's price if both parties consent."""


class Disclosure(Mechanism):
    """The operator can tell a party to a trade who its counterparty was."""


class Members(Markets):
    membership: Membership | None = None
    algorithms: Algorithms | None = None
    dead_man_switch: DeadManSwitch | None = None
    sanctions: Sanctions | None = None
    reviews: Reviews | None = None
    disclosure: Disclosure | None = None

    @model_validator(mode="after")
    def _membership_names_are_known(self) -> Self:
        if self.membership:
            self.check_products("membership.closed_to_retail", self.membership.closed_to_retail)
        if self.sanctions and not self.membership:
            raise ValueError("sanctions suspend and terminate members, so they need a [membership] table.")
        return self
