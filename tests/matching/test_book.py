"""One side of a book, with enough prices that its levels are remembered, dropped and made again."""

from random import Random

import pytest

from kaisho_domain.instruments import BUY, SELL
from kaisho_matching.book import Order, Side


@pytest.mark.parametrize("side", [BUY, SELL])
@pytest.mark.parametrize(("prices", "tick"), [(60, 1), (600, 10**6), (600, 1021)])
def test_orders_stay_in_price_and_time_priority_as_the_side_fills_and_drains(side, prices, tick):
    random, book, resting = Random(prices), Side(side), []
    for number in range(6000):
        if not resting or random.random() < (0.8 if number % 2000 < 900 else 0.2):
            resting.append(Order(number, "", "", side, random.randint(1, prices) * tick, 1))
            book.add(resting[-1])
        else:
            leaving = book.first(0) if random.random() < 0.2 else random.choice(resting)
            resting.remove(leaving)
            book.remove(leaving)
        if number % 25 == 0:
            assert list(book.orders()) == sorted(resting, key=lambda order: -side * order.price)
            assert book.best_price() == side * max((side * order.price for order in resting), default=0)
