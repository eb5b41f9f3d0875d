"""The traders' own accounts, opened and topped up as needed, so that starting again does no harm."""

from collections.abc import Mapping

from kaisho.paging import items
from kaisho.v1.accounts_pb2 import DepositRequest, GetPortfolioRequest, ListAccountsRequest, OpenAccountRequest
from kaisho_domain import money
from kaisho_traders.venue import Call, require


class Accounts:
    def __init__(self, call: Call, currency: str) -> None:
        self._call = call
        self._currency = currency
        # By account and symbol, as they stood at the last review.
        self.positions: dict[tuple[str, str], int] = {}
        self._open: set[str] = set()

    def name(self, member: str, margin_currency: str) -> str:
        return member if margin_currency == self._currency else f"{member}-{margin_currency}"

    def review(self, member: str, margin_currency: str, funds: Mapping[str, int]) -> None:
        """Open the account if it is new, restore whichever of these funds is half gone, and note its positions."""
        account = self.name(member, margin_currency)
        if account not in self._open:
            if not any(each.account == account for each in items(self._call, ListAccountsRequest(member=member))):
                require(self._call, OpenAccountRequest(account=account, member=member, margin_currency=margin_currency))
            self._open.add(account)
        portfolio = self._call(GetPortfolioRequest(account=account))
        held = {each.asset: money.parse(each.total) for each in portfolio.balances}
        for asset, wanted in funds.items():
            if held.get(asset, 0) < wanted // 2:
                # A refusal is the operator's doing, such as a freeze; the next review tries again.
                self._call(DepositRequest(account=account, asset=asset, amount=money.text(wanted - held.get(asset, 0))))
        self.positions = {key: size for key, size in self.positions.items() if key[0] != account}
        self.positions |= {(account, each.symbol): money.parse(each.quantity) for each in portfolio.positions}
