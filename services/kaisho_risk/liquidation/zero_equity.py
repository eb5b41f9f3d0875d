"""The price of each position at which an account's equity would be nil."""

from fractions import Fraction
from typing import Final

from kaisho_domain import money
from kaisho_domain.instruments import FINE, Instrument, money_down
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.instruments.prices import Prices
from kaisho_risk.liquidation.liquidator import ZeroEquityPrice
from kaisho_risk.margin.funding import Funding
from kaisho_risk.margin.models import Model

# An inverse long's loss can be too great for any price to make good. It then goes at this multiple of the mark.
_FURTHEST: Final = 10


def zero_prices(
    account: Account, equity: int, model: Model, funding: Funding, instruments: dict[str, Instrument], prices: Prices
) -> dict[str, ZeroEquityPrice]:
    """Positions share equity in proportion to their maintenance margin. A long option needs none, so gets no price."""
    needs = {
        symbol: model.maintenance(account, instruments[symbol], held, prices)
        for symbol, held in account.positions().items()
    }
    found, exact = {}, _unrounded(account, equity, funding, instruments, prices)
    for symbol, need in needs.items():
        if need:
            instrument, share = instruments[symbol], Fraction(need, sum(needs.values()))
            mark = prices.valuation(instrument)
            found[symbol] = ZeroEquityPrice(
                price_of(instrument, account.position(symbol), mark, money.times_down(exact, share)), mark, share
            )
    return found


def _unrounded(
    account: Account, equity: int, funding: Funding, instruments: dict[str, Instrument], prices: Prices
) -> int:
    """Equity in fine parts, so that the price does not depend on how the gain at today's mark happened to round."""
    gain = accrued = booked = 0
    for symbol, held in account.positions().items():
        instrument = instruments[symbol]
        if mark := prices.valuation(instrument):
            gain += instrument.value(held.quantity, mark) - held.cost
        due = funding.accrued(instrument, account.exposures[symbol])
        accrued, booked = accrued + due, booked + money_down(due)
    return (equity - money_down(gain + accrued) + booked) * FINE + gain


def price_of(instrument: Instrument, position: int, mark: int, spare: int) -> int:
    """To the unit, in the account's favour."""
    value = (instrument.value(position, mark) if mark else 0) - spare
    price = instrument.price_at(position, value)
    if not price:
        return mark * _FURTHEST if instrument.kind == "inverse" else instrument.tick
    if instrument.value(position, price) < value:
        price += 1 if position > 0 else -1
    return max(1, price)


def limit_of(instrument: Instrument, position: int, price: int) -> int:
    """As an order's limit: to the tick, in the account's favour."""
    return max(instrument.tick, (money.step_up if position > 0 else money.step_down)(price, instrument.tick))
