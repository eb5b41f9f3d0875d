"""Deposits, withdrawals, conversions and spot accounts."""

from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.transfers.deficits import Deficits
from kaisho_risk.transfers.deposits import DepositsAndTransfers, TransferCheck
from kaisho_risk.transfers.dust import DustConversion
from kaisho_risk.transfers.fiat_conversion import FiatConversion
from kaisho_risk.transfers.imbalance import Imbalance
from kaisho_risk.transfers.spot_accounts import SpotAccountRequests
from kaisho_risk.transfers.wallets import Wallets
from kaisho_risk.transfers.withdrawal_fees import WithdrawalFees
from kaisho_risk.transfers.withdrawals import Withdrawals


class TransferParts:
    def __init__(
        self, common: CommonParts, deposit_checks: list[TransferCheck], withdrawal_checks: list[TransferCheck]
    ) -> None:
        core, rulebook, accounts, ledger = common.core, common.rulebook, common.accounts, common.ledger
        self.deposits = deposits = DepositsAndTransfers(core, accounts, ledger, deposit_checks, withdrawal_checks)
        wallets, gate = Wallets(core, accounts, common.prices, ledger, deposits), rulebook.fiat_gate
        self.imbalance: Imbalance | None = None
        if gate and rulebook.imbalance_charge:
            self.imbalance = Imbalance(core, accounts, wallets, rulebook.imbalance_charge, gate)
        fees = WithdrawalFees(core, FiatConversion(core, wallets, gate) if gate else None, self.imbalance)
        withdrawals = Withdrawals(core, accounts, wallets, fees)
        if rulebook.dust:
            DustConversion(core, accounts, common.listings, deposits, wallets, rulebook.dust)
        if rulebook.spot_accounts:
            SpotAccountRequests(core, accounts, ledger, deposits, wallets, rulebook.spot_accounts)
        if rulebook.deficit_cover:
            Deficits(core, accounts, common.notices, deposits, wallets, withdrawals, rulebook.deficit_cover)
