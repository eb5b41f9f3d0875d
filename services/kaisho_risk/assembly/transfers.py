"""Withdrawals, conversions, spot accounts, and members in outside custody."""

from kaisho_risk.assembly.risk import Risk
from kaisho_risk.transfers.custody import OutsideCustody
from kaisho_risk.transfers.deficits import Deficits
from kaisho_risk.transfers.dust import DustConversion
from kaisho_risk.transfers.spot_accounts import Spot
from kaisho_risk.transfers.wallets import Funds
from kaisho_risk.transfers.withdrawals import Withdrawals


def install(risk: Risk) -> None:
    rulebook, funds = risk.rulebook, Funds(risk)
    withdrawals = Withdrawals(funds)
    if rulebook.dust:
        DustConversion(funds, rulebook.dust)
    if rulebook.spot_accounts:
        Spot(funds, rulebook.spot_accounts)
    if rulebook.deficit_cover:
        Deficits(funds, rulebook.deficit_cover, withdrawals)
    if rulebook.custody:
        OutsideCustody(risk, rulebook.custody)
