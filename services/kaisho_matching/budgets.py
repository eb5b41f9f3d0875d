"""What a spot market buy can pay for (C-4)."""

from typing import Final

from kaisho_domain import money
from kaisho_domain.events.instructions import Budget

# The first release gave up a unit of cash at a time, by a recursion that no stack took further than this.
_MOST_UNITS_GIVEN_UP: Final = 200_000


def spent(budget: Budget, price: int, quantity: int) -> Budget:
    cost = money.purchase_cost(price, quantity, budget.fee_rate)
    return Budget(budget.amount - cost, budget.fee_rate, budget.in_full)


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
