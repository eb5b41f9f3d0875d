"""Withdrawals, conversions, spot accounts, and members in outside custody."""

from kaisho_risk.assembly.risk import Risk
from kaisho_risk.transfers.custody import OutsideCustody
from kaisho_risk.transfers.deficits import Deficits
from kaisho_risk.transfers.dust import DustConversion
from kaisho_risk.transfers.spot_accounts import SpotAccountRequests
from kaisho_risk.transfers.wallets import Wallets
from kaisho_risk.transfers.withdrawals import Withdrawals


def install(risk: Risk) -> None:
    rulebook, wallets = risk.rulebook, Wallets(risk)
    withdrawals = Withdrawals(wallets)
    if rulebook.dust:
        DustConversion(wallets, rulebook.dust)
    if rulebook.spot_accounts:
        SpotAccountRequests(wallets, rulebook.spot_accounts)
    if rulebook.deficit_cover:
        Deficits(wallets, rulebook.deficit_cover, withdrawals)
    if rulebook.custody:
        OutsideCustody(risk, rulebook.custody)
