"""The accounts and instruments that risk has announced."""

from dataclasses import dataclass, field

from kaisho_domain.events.risk import AccountOpened, Listed, Retired
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Unknown, shown
from kaisho_domain.stored import Stored, stored
from kaisho_runtime.core import Core


@stored("settlement.Known")
@dataclass(slots=True)
class ReferenceState(Stored):
    accounts: dict[str, AccountOpened] = field(default_factory=dict)
    # Delisted ones stay until they are retired, since their trades can still be cancelled.
    instruments: dict[str, Instrument] = field(default_factory=dict)


class ReferenceData:
    def __init__(self, core: Core) -> None:
        state = core.keep(ReferenceState)
        self.accounts = state.accounts
        self.instruments = state.instruments
        self._members = {name for each in self.accounts.values() for name in (each.member, each.clearing_member)}
        core.on(AccountOpened, self._opened)
        core.on(Listed, self._listed)
        core.on(Retired, self._retired)

    def member_of(self, account: str) -> str:
        if account not in self.accounts:
            raise Unknown(f"There is no account {shown(account)}.")
        return self.accounts[account].member

    def checked_member(self, member: str) -> str:
        if not member or member not in self._members:
            raise Unknown(f"There is no member {shown(member)}.")
        return member

    def _opened(self, opened: AccountOpened) -> None:
        self.accounts[opened.account] = opened
        self._members.update((opened.member, opened.clearing_member))

    def _listed(self, listed: Listed) -> None:
        self.instruments[listed.instrument.symbol] = listed.instrument

    def _retired(self, retired: Retired) -> None:
        self.instruments.pop(retired.symbol, None)
