"""Naming a counterparty after the trade, which nothing else that a member reads does."""

from typing import Final

from kaisho.v1 import reviews_pb2
from kaisho_domain import wire
from kaisho_domain.refusals import Malformed
from kaisho_risk.assembly.risk import Risk
from kaisho_risk.members.register import MemberRegister, Profile
from kaisho_risk.members.review_register import trade_named
from kaisho_rulebook.membership import Disclosure

_PURPOSES: Final = wire.Names(reviews_pb2.DisclosurePurpose)


class Disclosures:
    def __init__(self, risk: Risk, rules: Disclosure, register: MemberRegister | None) -> None:
        self._risk, self._rule, self._register = risk, rules.rule, register
        risk.core.command(reviews_pb2.DiscloseCounterpartyRequest, self._disclose)

    def _disclose(self, request: reviews_pb2.DiscloseCounterpartyRequest) -> reviews_pb2.DiscloseCounterpartyResponse:
        risk, account = self._risk, self._risk.accounts.named(request.account)
        trade, purpose = (
            trade_named(risk, request.symbol, request.trade_id, account).traded,
            _PURPOSES.name(request.purpose),
        )
        if not purpose:
            raise Malformed("A disclosure needs its purpose: risk management, settlement or compliance.")
        other = risk.accounts.by_id[trade.seller if trade.buyer == account.id else trade.buyer].member
        profile = self._register.by_id[other].profile if self._register else Profile()
        reason = (
            f"The counterparty to trade {trade.trade_id} was {other}; this is for {purpose.replace('_', ' ')} only."
        )
        identity = {"counterparty": other, "legal_name": profile.legal_name, "lei": profile.lei}
        risk.notify(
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
