"""Naming a counterparty after the trade, which nothing else that a member reads does."""

from typing import Final

from kaisho.v1 import reviews_pb2
from kaisho_domain import wire
from kaisho_domain.refusals import Malformed
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.clearing.trades import Trades
from kaisho_risk.members.register import MemberRegister, Profile
from kaisho_rulebook.membership import Disclosure
from kaisho_runtime.core import Core

_PURPOSES: Final = wire.Names(reviews_pb2.DisclosurePurpose)


class Disclosures:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        notices: Notices,
        trades: Trades,
        register: MemberRegister | None,
        rules: Disclosure,
    ) -> None:
        self._core, self._accounts, self._notices, self._trades = core, accounts, notices, trades
        self._register = register
        self._rule = rules.rule
        core.command(reviews_pb2.DiscloseCounterpartyRequest, self._disclose)

    def _disclose(self, request: reviews_pb2.DiscloseCounterpartyRequest) -> reviews_pb2.DiscloseCounterpartyResponse:
        account = self._accounts.named(request.account)
        trade = self._trades.named(request.symbol, request.trade_id, account).traded
        purpose = _PURPOSES.name(request.purpose)
        if not purpose:
            raise Malformed("A disclosure needs its purpose: risk management, settlement or compliance.")
        other = self._accounts.by_id[trade.seller if trade.buyer == account.id else trade.buyer].member
        profile = self._register.by_id[other].profile if self._register else Profile()
        reason = (
            f"The counterparty to trade {trade.trade_id} was {other}; this is for {purpose.replace('_', ' ')} only."
        )
        identity = {"counterparty": other, "legal_name": profile.legal_name, "lei": profile.lei}
        self._notices.notify(
            account,
            "counterparty_disclosed",
            self._rule,
            reason,
            trade.symbol,
            trade_id=str(trade.trade_id),
            **identity,
        )
        return reviews_pb2.DiscloseCounterpartyResponse(
            counterparty=other, legal_name=profile.legal_name, lei=profile.lei
        )
