"""Whether an account owes the venue anything."""

from kaisho_domain import money
from kaisho_domain.refusals import Refusal
from kaisho_risk.accounts.accounts import Account
from kaisho_rulebook.rulebook import Rulebook


def in_debt(rulebook: Rulebook, account: Account) -> Refusal | None:
    collateral = rulebook.collateral
    rule = collateral.deficit_rule or collateral.rule if collateral else rulebook.common.cancelled_trades
    for asset, balance in account.balances.items():
        if balance < 0:
            return Refusal(rule, f"The account owes {money.text(-balance)} {asset}, so nothing can be taken out.")
    return None
