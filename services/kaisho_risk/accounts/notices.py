"""Messages from the venue to its members."""

from kaisho_domain import money
from kaisho_domain.events.risk import Notice
from kaisho_risk.accounts.accounts import Account
from kaisho_runtime.core import Core


class Notices:
    def __init__(self, core: Core) -> None:
        self._core = core

    def notify(
        self, account: Account | None, kind: str, rule: str, reason: str, symbol: str = "", **figures: int | str
    ) -> None:
        """Tell one account, or with None every member. An int figure is in units of 1e-8."""
        texts = {name: money.text(value) if isinstance(value, int) else value for name, value in figures.items()}
        self._core.emit(
            Notice(
                account=account.id if account is not None else "",
                kind=kind,
                rule=rule,
                reason=reason,
                symbol=symbol,
                figures=texts,
            )
        )
