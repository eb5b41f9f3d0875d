"""What a spot buy can pay for (C-4)."""

from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Budget

# The first release gave up a unit of cash at a time, by a recursion that no stack took further than this.
_MOST_UNITS_GIVEN_UP: Final = 200_000


def spent(budget: Budget, price: int, quantity: int) -> Budget:
    cost = money.purchase_cost(price, quantity, budget.fee_rate)
    return Budget(budget.amount - cost, budget.fee_rate, budget.in_full)


def cash_for_the_rest(spare: Budget, limit: int, rest: int, price: int, quantity: int) -> tuple[int, int]:
    """What a limit buy has left after a fill, and what the rest of it needs. Each fill rounds against the buyer."""
    rate = spare.fee_rate
    held = money.purchase_cost(limit, rest + quantity, rate) + spare.amount
    return held - money.purchase_cost(price, quantity, rate), money.purchase_cost(limit, rest, rate)


def payable(spare: Budget, limit: int, size: int, fills: list[tuple[int, int]]) -> int:
    """How much of these fills a limit buy would make before rounding left it short."""
    rest = size
    for price, quantity in fills:
        rest -= quantity
        left, needed = cash_for_the_rest(spare, limit, rest, price, quantity)
        if left < needed:
            break
        spare = Budget(min(spare.amount, left - needed), spare.fee_rate)
    return size - rest


def affordable(budget: Budget, price: int, lot: int) -> int:
    """The most, in whole lots, that a budget buys in one trade at this price."""
    rate = budget.fee_rate
    for given_up in range(1 if budget.in_full else _MOST_UNITS_GIVEN_UP):
        quantity = _lots_before_rounding(budget, budget.amount - given_up, price, lot) * lot
        if money.purchase_cost(price, quantity, rate) <= budget.amount - given_up:
            return quantity
    # The price and the fee each round up, which together can cost one unit more, and never two.
    enough = _lots_before_rounding(budget, budget.amount - 1, price, lot)
    too_many = _lots_before_rounding(budget, budget.amount, price, lot)
    while too_many - enough > 1:
        middle = (enough + too_many) // 2
        if money.purchase_cost(price, middle * lot, rate) <= budget.amount:
            enough = middle
        else:
            too_many = middle
    return enough * lot


def _lots_before_rounding(budget: Budget, amount: int, price: int, lot: int) -> int:
    rate = budget.fee_rate
    return amount * money.ONE * rate.denominator // (price * (rate.denominator + rate.numerator)) // lot
