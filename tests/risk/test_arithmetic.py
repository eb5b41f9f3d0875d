"""Money's arithmetic is exact where machine words end. Compiled, products near there take another path."""

from fractions import Fraction
from itertools import product
from math import ceil, floor

from kaisho_domain import money
from kaisho_domain.instruments import FINE, money_down, money_up

EDGES = [sign * (2**bits + off) for bits in (0, 30, 31, 32, 61, 62, 63, 64) for off in (-1, 0, 1) for sign in (1, -1)]


def test_products_at_the_edges_of_a_word_are_exact():
    for units, factor in product(EDGES, repeat=2):
        assert money.times_down(units, Fraction(factor)) == units * factor
        assert money.times_down(units, Fraction(factor, 3)) == floor(Fraction(units * factor, 3))
        assert money.times_up(units, Fraction(factor, 3)) == ceil(Fraction(units * factor, 3))


def test_rounding_up_mirrors_rounding_down():
    for whole, off in product((-2, 0, 5), (-10_001, -10_000, -1, 0, 1, 10_000, 10_001)):
        assert money_up(whole * FINE + off) == -money_down(-whole * FINE - off) == whole + (off > 10_000)
