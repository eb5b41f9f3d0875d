"""What an incoming order would do, worked out without doing it."""

from kaisho_domain import money
from kaisho_domain.events.instructions import Cover, LossLimit
from kaisho_domain.instruments import money_up
from kaisho_domain.refusals import Refusal
from kaisho_matching.book import Order
from kaisho_matching.budgets import affordable, spent
from kaisho_matching.contingent_orders import ContingentOrders
from kaisho_matching.market import Market
from kaisho_matching.order_books import OrderBooks
from kaisho_rulebook.trading import DepthLimit


def likely_fills(
    books: OrderBooks, contingent: ContingentOrders, market: Market, order: Order, limit: int
) -> list[tuple[int, int]]:
    """(price, quantity) for each trade, after self-trade prevention, funds, and makers that would fall away."""
    fills: list[tuple[int, int]] = []
    left, budget = order.remaining, order.budget
    taken: dict[str, int] = {}
    gone = {contingent.sibling(order.order_id)}
    for maker in market.side(-order.side).orders():
        if left == 0 or (limit and (maker.price - limit) * order.side > 0):
            break
        if maker.order_id in gone:
            continue
        if order.self_trade_prevention and books.members[maker.account] == books.members[order.account]:
            if order.self_trade_prevention == "cancel_taker":
                break
            continue
        offered = maker.remaining
        if maker.reduce_only:
            offered = min(offered, market.reducible(maker.account, maker.side) - taken.get(maker.account, 0))
        elif maker.close_only and offered > market.reducible(maker.account, maker.side) - taken.get(maker.account, 0):
            continue
        quantity = min(left, offered)
        if quantity <= 0:
            continue
        payable = quantity if budget is None else min(quantity, affordable(budget, maker.price, market.instrument.lot))
        if payable:
            fills.append((maker.price, payable))
        if payable < quantity:
            break
        if budget is not None:
            budget = spent(budget, maker.price, quantity)
        left -= quantity
        if maker.account != order.account:
            taken[maker.account] = taken.get(maker.account, 0) + quantity
        gone.add(contingent.sibling(maker.order_id))
    return fills


def lacks_cover(market: Market, order: Order, fills: list[tuple[int, int]], cover: Cover) -> Refusal | None:
    instrument = market.instrument
    resting = order.remaining - sum(quantity for _, quantity in fills)
    needed = 0
    for price, quantity in [*fills, (order.price, resting)] if order.price else fills:
        needed += money.divide_up(instrument.notional(quantity, price) * cover.rate_numerator, cover.rate_denominator)
        if cover.mark:
            needed += instrument.loss(order.side * quantity, price, cover.mark)
    if money_up(needed) <= cover.amount:
        return None
    return Refusal(
        cover.rule,
        f"At the prices it would get, the order needs {money.text(money_up(needed))} {instrument.settlement_asset}; "
        f"{money.text(cover.amount)} is free for it.",
    )


def loses_too_much(market: Market, order: Order, fills: list[tuple[int, int]], limit: LossLimit) -> Refusal | None:
    instrument, rate = market.instrument, limit.fee_rate
    resting = order.remaining - sum(quantity for _, quantity in fills)
    lost = 0
    for price, quantity in [*fills, (limit.resting_price, resting)] if limit.resting_price else fills:
        lost += money.times_up(instrument.notional(quantity, price), rate)
        if limit.mark:
            lost += instrument.loss(order.side * quantity, price, limit.mark)
    if money_up(lost) <= limit.amount:
        return None
    return Refusal(
        limit.rule,
        f"At the prices it would get, the order could lose {money.text(money_up(lost))} "
        f"{instrument.settlement_asset} with its fees; the account has {money.text(limit.amount)} to lose.",
    )


def too_large(market: Market, order: Order, limit: DepthLimit) -> Refusal | None:
    """For an order that would trade on arrival. A market order is valued at the best opposite price."""
    opposite = market.side(-order.side)
    value, depth = order.remaining * (order.price or opposite.best_price()), 0
    for level in opposite.levels():
        depth += level.price * level.quantity
        if value <= money.times_down(depth, limit.share):
            return None
    return Refusal(
        limit.rule,
        f"The order's value, {money.text(value // money.ONE)} {market.instrument.quote}, is more than "
        f"{money.percent_text(limit.share)} of the opposite side's {money.text(depth // money.ONE)}.",
    )
