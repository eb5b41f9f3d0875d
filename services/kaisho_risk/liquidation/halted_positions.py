"""Once the zero-equity prices are fixed, a halt holds one position at its stage while the others go on."""

from collections.abc import Callable
from typing import Final

from kaisho_risk.accounts.accounts import Account
from kaisho_risk.liquidation.liquidator import Liquidation, ZeroEquityPrice

_STAGES: Final = ("full", "assignment", "covered", "unwind")


def next_positions(
    account: Account, liquidation: Liquidation, is_trading: Callable[[str], bool]
) -> dict[str, ZeroEquityPrice]:
    """The positions that take the current stage. With none left, the stage goes back for any that have reopened."""
    halted = liquidation.halted
    for symbol in liquidation.zero_prices:
        if not account.position(symbol):
            halted.pop(symbol, None)
        elif symbol not in halted and not is_trading(symbol):
            halted[symbol] = liquidation.stage
    going = [symbol for symbol in liquidation.zero_prices if account.position(symbol) and symbol not in halted]
    if not going:
        reopened = [symbol for symbol in halted if is_trading(symbol)]
        if reopened:
            liquidation.stage = _STAGES[min(_STAGES.index(halted[symbol]) for symbol in reopened)]
        going = [symbol for symbol in reopened if halted[symbol] == liquidation.stage]
        for symbol in going:
            del halted[symbol]
    return {symbol: liquidation.zero_prices[symbol] for symbol in going}


def only_untouched_remain(account: Account, liquidation: Liquidation) -> bool:
    """Whether every position that is left was halted before its full liquidation began."""
    return all(
        liquidation.halted.get(symbol) == "full" for symbol in liquidation.zero_prices if account.position(symbol)
    )
