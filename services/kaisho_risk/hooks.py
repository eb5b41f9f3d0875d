"""Where a rulebook's mechanisms join in. Each list is run in the order it was filled."""

from collections.abc import Callable
from dataclasses import dataclass, field

from kaisho_domain.events.matching import Traded
from kaisho_domain.events.risk import AccountOpened
from kaisho_domain.instruments import Instrument
from kaisho_domain.orders import Fill
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.accounts.order import Order

# Given the order, and the limit (0 for none) and total quantity that it is to have. An amended order is not counted
# among the account's holds while it is checked; a new one has no id yet. A check changes nothing.
OrderCheck = Callable[[Account, Instrument, Order, int, int], Refusal | None]


@dataclass
class Hooks:
    # Whether the account may trade at all, and the order's form. They run before the common checks of form, on every
    # new order and amendment, and again when a waiting order fires. Forced orders skip every check.
    form_checks: list[OrderCheck] = field(default_factory=list)
    # Whether it may be placed as things stand. They run just before funds are checked, so not while an order waits.
    # A refusal stands only once matching has answered all that the account sent before.
    checks: list[OrderCheck] = field(default_factory=list)
    # When a new order must expire, and under which rule. The earliest wins.
    expiries: list[Callable[[Account, Instrument, Order], tuple[int, str] | None]] = field(default_factory=list)
    # Whether matching must run its price tests on an order with this total quantity.
    price_tests: list[Callable[[Account, Instrument, Order, int], bool]] = field(default_factory=list)
    # Whether it may place a group of orders on this symbol, with this link.
    link_checks: list[Callable[[Account, str, str], Refusal | None]] = field(default_factory=list)
    # Whether an account may be assigned this size of a failing position, on this side.
    takeover_checks: list[Callable[[Account, Instrument, int, int], Refusal | None]] = field(default_factory=list)
    # Before a call's instructions are served, so that what earlier commands have done to margin takes effect first.
    before_orders: list[Callable[[], None]] = field(default_factory=list)
    # An order is held, and about to be sent to the book, new or amended.
    order_held: list[Callable[[Account, Order], None]] = field(default_factory=list)
    # An account's position in this symbol is about to change off the book.
    off_book_trades: list[Callable[[Account, str], None]] = field(default_factory=list)
    # The most that an account can pay as the trading fee of its side of a trade that it did not choose.
    fee_limits: list[Callable[[Account, Instrument, Traded, int], int]] = field(default_factory=list)
    # The operator is about to end the auction of this symbol or, if it is empty, of every symbol.
    resuming: list[Callable[[str], None]] = field(default_factory=list)
    order_finished: list[Callable[[Account, Order], None]] = field(default_factory=list)
    # One side of a trade, after its money has moved; again, with `fill.cancelled`, if the trade is cancelled. The order
    # is None off the book, and in a cancellation once it has been forgotten. The int is the side.
    fills: list[Callable[[Account, Instrument, Order | None, int, Fill], None]] = field(default_factory=list)
    # A position is about to change; and has changed from this quantity, by this trade or its cancellation.
    repositioning: list[Callable[[Account, Instrument], None]] = field(default_factory=list)
    position_changed: list[Callable[[Account, Instrument, int, Traded], None]] = field(default_factory=list)
    # Something that bears on the account's margin has changed.
    changed: list[Callable[[Account], None]] = field(default_factory=list)

    opening_checks: list[Callable[[AccountOpened], Refusal | None]] = field(default_factory=list)
    opened: list[Callable[[Account], None]] = field(default_factory=list)
    # Given the asset and the amount.
    deposit_checks: list[Callable[[Account, str, int], Refusal | None]] = field(default_factory=list)
    deposited: list[Callable[[Account, str, int], None]] = field(default_factory=list)
    # Whether an amount may leave the account, by withdrawal or transfer. They run before the check of free funds.
    withdrawal_checks: list[Callable[[Account, str, int], Refusal | None]] = field(default_factory=list)
    # Whether the operator may simply cancel a trade made at this time.
    cancellation_checks: list[Callable[[Traded, int], Refusal | None]] = field(default_factory=list)
    delisted: list[Callable[[Instrument], None]] = field(default_factory=list)
