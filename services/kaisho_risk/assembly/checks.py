"""The checks of an order, and of whatever else a mechanism can refuse, in the order they run.

The first refusal is the answer. A mechanism that the rulebook does not have is None, and is left out.
"""

from kaisho_risk.accounts.account_requests import OpeningCheck
from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.assembly.controls import ControlParts
from kaisho_risk.assembly.equities import EquitiesParts
from kaisho_risk.assembly.liquidation import LiquidationParts
from kaisho_risk.assembly.margin import MarginParts
from kaisho_risk.assembly.members import MemberParts
from kaisho_risk.assembly.orders import OrderParts
from kaisho_risk.assembly.pretrade import LimitParts
from kaisho_risk.clearing.trade_cancellation import CancellationCheck
from kaisho_risk.controls.quarantines import Quarantines
from kaisho_risk.liquidation.assignment_and_adl import AssignmentCheck
from kaisho_risk.order_entry.linked_orders import LinkCheck
from kaisho_risk.pretrade.funds_check import FundsCheck
from kaisho_risk.pretrade.margin_check import MarginCheck
from kaisho_risk.pretrade.order_checks import OrderChecks
from kaisho_risk.transfers.custody import OutsideCustody
from kaisho_risk.transfers.deposits import TransferCheck


def order_checks(
    common: CommonParts,
    orders: OrderParts,
    members: MemberParts,
    controls: ControlParts,
    equities: EquitiesParts | None,
    margin: MarginParts | None,
    limits: LimitParts,
    margin_check: MarginCheck | None,
) -> OrderChecks:
    """Every check of an order, from first to last. A forced order has none.

    The sequencer has already refused a malformed request, a reused client order id and an account in quarantine.
    """
    # 1. For a new order: the instrument is listed, the account has room for it, and the venue takes its type.
    validator = common.validator
    # 2. Eligibility: for a new order, an amendment, and a contingent order again when it is triggered.
    eligibility = (
        members.permissions,  # The member is admitted, and may trade this product in this capacity.
        members.algorithms,  # An algorithmic order carries an id that is in force.
        controls.enforcer,  # No suspension, ban, size limit or demand to reduce forbids it.
        controls.replacements,  # A replacement has not closed the instrument to this account.
        equities and equities.trading,  # A share's margin rules, tick, unit, daily limits and caps.
        margin and margin.sell_out,  # An account that is being sold out places no new contingent order.
    )
    # 3. The validator again: the quantity and the price are on the instrument's steps.
    # 4. Limits: only when the order is about to go to the book.
    order_limits = (
        limits.collars,  # The price is near enough to the index.
        limits.self_crossing,  # It could not match an order of the same customer.
        limits.open_value,  # The account's open orders stay under their cap.
        limits.position,  # The position could not pass its limit.
    )
    # 5. Funds: cash or the asset for spot, and margin for a derivative.
    funds = FundsCheck(common.core, orders.holds, margin_check)
    return OrderChecks(
        common.core,
        common.listings,
        common.prices,
        orders.registry,
        validator=validator,
        eligibility=[each.check_order for each in eligibility if each],
        limits=[each.check_order for each in order_limits if each],
        funds=funds,
    )


def margin_check(
    common: CommonParts, margin: MarginParts, liquidation: LiquidationParts, custody: OutsideCustody | None
) -> MarginCheck:
    """An account in liquidation cannot trade. One that owes a margin call or a payment can only close positions."""
    valuation = margin.valuation
    return MarginCheck(
        common.core, common.listings, common.prices, valuation.model, valuation.valuer, valuation.monitor,
        valuation.losses, margin.solvency,
        blocks=[each.refusal for each in (margin.sell_out, liquidation.waterfall) if each],
        restrictions=[each.refusal for each in (margin.calls, custody) if each],
    )  # fmt: skip


def link_checks(controls: ControlParts) -> list[LinkCheck]:
    return [controls.enforcer.check_link] if controls.enforcer else []


def assignment_checks(members: MemberParts, controls: ControlParts, limits: LimitParts) -> list[AssignmentCheck]:
    checkers = (members.permissions, controls.enforcer, controls.replacements, limits.position)
    return [each.check_assignment for each in checkers if each]


def cancellation_checks(controls: ControlParts) -> list[CancellationCheck]:
    """On a venue with trade reviews, their own check runs before these."""
    return [controls.replacements.check_cancellation] if controls.replacements else []


def opening_checks(members: MemberParts) -> list[OpeningCheck]:
    return [members.admission.check_opening] if members.admission else []


def deposit_checks(members: MemberParts, controls: ControlParts) -> list[TransferCheck]:
    return [each.check_deposit for each in (members.suspensions, controls.rights) if each]


def withdrawal_checks(
    quarantines: Quarantines, members: MemberParts, controls: ControlParts, margin_check: MarginCheck | None
) -> list[TransferCheck]:
    """They run after the test of trading hours, and before the tests of debt and of free funds."""
    checkers = (quarantines, members.suspensions, controls.rights, controls.replacements, margin_check)
    return [each.check_withdrawal for each in checkers if each]
