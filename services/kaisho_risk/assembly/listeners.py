"""Who hears of what, and in which order.

A mechanism that has something to tell owns a list of listeners, named `on_...`, and only this file adds to one. An
event from another log is here too if several mechanisms hear it. The order shows in the events that risk writes, so to
change it is to change behaviour. A mechanism that the rulebook does not have is None, and is left out.
"""

from kaisho_domain.events.matching import StateChanged, TradeCancelled
from kaisho_domain.events.risk import Configured
from kaisho_domain.revisions import Mend
from kaisho_risk.assembly.liquidation import LiquidationParts
from kaisho_risk.assembly.margin import MarginParts
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.margin.models import FlatModel


def connect(risk: Risk) -> None:
    _new_rules(risk)
    _prices(risk)
    _instruments(risk)
    _trades(risk)
    _orders(risk)
    _accounts(risk)
    _step_end(risk)
    if risk.margin and risk.liquidation:
        _margin(risk, risk.margin, risk.liquidation)


def _new_rules(risk: Risk) -> None:
    equities, margin, liquidation = risk.equities, risk.margin, risk.liquidation
    for each in (
        risk.common.listings,
        risk.members.admission,
        risk.members.idleness,
        equities and equities.loader,
        equities and equities.open_interest,
        equities and equities.trading,
        margin and margin.rollover,
        margin and margin.daily_settlement,
        margin and margin.daily_calls,
        liquidation and liquidation.fund,
        margin and margin.hold_renewal,
    ):
        if each:
            risk.common.core.on(Configured, each.configured)


def _prices(risk: Risk) -> None:
    feed, collars = risk.common.feed, risk.limits.collars
    valuer, monitor = (risk.margin.valuation.valuer, risk.margin.valuation.monitor) if risk.margin else (None, None)
    feed.on_index.extend(each.index_moved for each in (valuer, monitor, collars) if each)
    feed.on_valuation.extend(each.valuation_moved for each in (monitor, collars) if each)


def _instruments(risk: Risk) -> None:
    common, equities, margin, liquidation = risk.common, risk.equities, risk.margin, risk.liquidation
    for each in (
        common.feed,
        common.halts,
        margin and margin.auction,
        margin and margin.sell_out,
        liquidation and liquidation.waterfall,
    ):
        if each:
            common.core.on(StateChanged, each.state_changed)
    delisted = (
        risk.entry.twap,
        risk.members.permissions,
        risk.controls.active,
        risk.controls.replacements,
        equities and equities.open_interest,
        equities and equities.trading,
        margin and margin.valuation.funding,
        risk.limits.collars,
    )
    common.listings.on_delisted.extend(each.delisted for each in delisted if each)


def _trades(risk: Risk) -> None:
    equities, liquidation, trades = risk.equities, risk.liquidation, risk.clearing.trades
    filled = (
        risk.members.idleness,
        equities and equities.standardized,
        liquidation and liquidation.fund,
        liquidation and liquidation.waterfall,
        risk.limits.turnover if risk.limits.turnover.days else None,
        risk.transfers.imbalance,
    )
    trades.on_fill.extend(each.filled for each in filled if each)
    risk.common.core.on(TradeCancelled, trades.reverse)
    if risk.clearing.reviews:
        risk.common.core.on(TradeCancelled, risk.clearing.reviews.trade_cancelled)


def _orders(risk: Risk) -> None:
    margin, liquidation = risk.margin, risk.liquidation
    finished = (risk.entry.twap, margin and margin.sell_out, liquidation and liquidation.waterfall)
    risk.orders.registry.on_finished.extend(each.order_finished for each in finished if each)


def _accounts(risk: Risk) -> None:
    members, margin = risk.members, risk.margin
    if members.admission:
        risk.common.accounts.on_opened.append(members.admission.account_opened)
    if members.register and members.idleness:
        members.register.on_state_changed.append(members.idleness.member_state_changed)
    deposited = (margin and margin.calls, risk.transfers.imbalance)
    risk.transfers.deposits.on_deposited.extend(each.deposited for each in deposited if each)


def _step_end(risk: Risk) -> None:
    core = risk.common.core
    core.at_step_end("resume_orders", risk.entry.matching_events.release_waiting)
    if risk.members.resignations:
        core.at_step_end("release_members", risk.members.resignations.release_members)
    if risk.liquidation:
        core.at_step_end("liquidate", risk.liquidation.assessor.liquidate)


def _margin(risk: Risk, margin: MarginParts, liquidation: LiquidationParts) -> None:
    """What only margin and liquidation listen to."""
    common, valuation, events = risk.common, margin.valuation, risk.entry.matching_events
    common.accounts.on_changed.append(valuation.monitor.touch)
    common.positions.on_changing.append(valuation.funding.book)
    common.positions.on_changed.extend(each.position_changed for each in (margin.closing_orders, margin.calls) if each)
    events.on_quiet.extend(each.wake for each in (margin.sell_out, liquidation.waterfall) if each)
    events.on_pause.append(liquidation.assessor.catch_up)
    if common.core.has(Mend.ORDER_LOSSES_HELD):
        risk.entry.sequencer.on_request.append(liquidation.assessor.catch_up)
    if isinstance(valuation.model, FlatModel):
        rates = valuation.model.rates
        rates.on_changed.extend(each.rate_changed for each in (margin.calls, margin.hold_renewal) if each)
    if margin.calls:
        margin.calls.on_overdue.append(margin.sell_out.margin_call_overdue)
    if margin.auction:
        common.halts.on_resuming.append(margin.auction.resuming)
    if margin.close_only:
        risk.orders.sender.on_held.append(margin.close_only.order_held)
        risk.clearing.trades.on_off_book_trade.append(margin.close_only.trading_off_book)
        if liquidation.assignment_and_adl:
            liquidation.assignment_and_adl.on_off_book_trade.append(margin.close_only.trading_off_book)
