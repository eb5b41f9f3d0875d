"""The end of a replacement: positions leave the old instrument one at a time, each by a trade with the house account.

An account that consented closes at its own carrying price and opens in the successor at the same, so it realises
nothing. What the house account realises on the one it gives up on the other. Taking longs and shorts in turn keeps its
position, and so its margin, within one account's.
"""

from dataclasses import dataclass, field, replace

from kaisho_domain import money
from kaisho_domain.bounds import rounds
from kaisho_domain.events.instructions import Cross, Done
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.accounts.exposure import Holding
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.dispatch.dispatcher import Dispatcher, SentInstruction
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.instruments.prices import PriceFeed
from kaisho_risk.margin.margin_calls import MarginCalls
from kaisho_runtime.core import Core


@stored("risk.Succession", renamed={"house_account": "desk"})
@dataclass(slots=True)
class ReplacementPlan(Stored):
    symbol: str
    successor: str
    house_account: str
    rule: str
    # "consent", "auction" or, while positions migrate, "handover". These names are stored.
    stage: str = "consent"
    # When each account consented.
    consents: dict[str, int] = field(default_factory=dict)
    # The auction's price.
    price: int = 0
    longs: list[str] = field(default_factory=list)
    shorts: list[str] = field(default_factory=list)
    # The account being carried over, and its position as it was.
    account: str = ""
    carried: Holding | None = None


@stored("risk.Successions")
@dataclass(slots=True)
class ReplacementPlans(Stored):
    by_symbol: dict[str, ReplacementPlan] = field(default_factory=dict)


class PositionMigration:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        feed: PriceFeed,
        dispatcher: Dispatcher,
        notices: Notices,
        margin_calls: MarginCalls | None,
    ) -> None:
        self._accounts, self._listings, self._feed, self._dispatcher = accounts, listings, feed, dispatcher
        self._notices, self._margin_calls = notices, margin_calls
        self._prices = feed.prices
        self._plans = core.keep(ReplacementPlans).by_symbol
        dispatcher.when_done("replacement_trade", self._traded)

    def start(self, plan: ReplacementPlan) -> None:
        """The old instrument has stopped trading, and matching has answered all that was sent for it."""
        plan.price = self._prices.lasts.get(plan.symbol) or self._prices.valuation(self._listings.all[plan.symbol])
        if plan.price:
            # So that a position is worth the same the moment after it moves.
            self._feed.traded(plan.successor, plan.price)
        self._next(plan)

    def _traded(self, sent: SentInstruction, done: Done) -> None:
        """Nothing more is sent if either instrument has ended."""
        cross, live = sent.subject, self._listings.live
        assert isinstance(cross, Cross)
        plan = next((each for each in self._plans.values() if cross.symbol in (each.symbol, each.successor)), None)
        if plan is None or plan.successor not in live:
            return
        if done.rule:
            self._dispatcher.defer(cross.symbol, sent)
            return
        if plan.carried is not None and cross.symbol == plan.symbol:
            self._trade(plan, plan.successor, self._accounts.by_id[plan.account], plan.carried.quantity, cross.price)
            return
        if plan.carried is not None:
            self._restore(plan, plan.carried, cross.price)
        if plan.symbol in live:
            self._next(plan)

    def _next_holder(self, plan: ReplacementPlan) -> Account | None:
        """The lists are made again when they run out, in case a liquidation has moved a position meanwhile."""
        house_is_long = self._accounts.by_id[plan.house_account].position(plan.symbol) > 0
        for _ in rounds(2 * len(self._accounts.by_id) + 2, "Finding the next holder"):
            if not (plan.longs or plan.shorts):
                for account in reversed(self._accounts.holders(plan.symbol)):
                    if account.id != plan.house_account:
                        (plan.longs if account.position(plan.symbol) > 0 else plan.shorts).append(account.id)
            names = (plan.shorts if house_is_long else plan.longs) or plan.shorts or plan.longs
            if not names:
                return None
            account = self._accounts.by_id[names.pop()]
            if account.position(plan.symbol):
                return account
        return None

    def _next(self, plan: ReplacementPlan) -> None:
        symbol, account = plan.symbol, self._next_holder(plan)
        if account is None:
            del self._plans[symbol]
            self._listings.end(symbol, plan.rule, f"{symbol} has been replaced by {plan.successor}.", plan.price)
            return
        held = account.exposures[symbol].held
        if account.id not in plan.consents:
            reason = f"The venue's desk has taken the {money.text(held.quantity)} that the auction left."
            self._notices.notify(
                account, "position_taken", plan.rule, reason, symbol, quantity=held.quantity, price=plan.price
            )
            self._trade(plan, symbol, account, -held.quantity, plan.price)
            return
        plan.account, plan.carried = account.id, replace(held)
        # Neither is a closing's to settle: the charges stay unpaid, and a margin call stays unmet.
        held.charges = 0
        if self._margin_calls is not None:
            self._margin_calls.carry_over(account, symbol, plan.successor)
        price = self._listings.all[symbol].price_at(held.quantity, held.cost)
        self._trade(plan, symbol, account, -held.quantity, price)

    def _restore(self, plan: ReplacementPlan, before: Holding, price: int) -> None:
        account = self._accounts.by_id[plan.account]
        held = account.exposures[plan.successor].held
        held.entry, held.aged, held.fresh, held.charges = before.entry, before.aged, before.fresh, before.charges
        plan.account, plan.carried = "", None
        self._accounts.changed(account)
        reason = f"The position in {plan.symbol} has carried over to {plan.successor} at {money.text(price)}."
        self._notices.notify(
            account, "position_carried", plan.rule, reason, plan.successor, quantity=held.quantity, price=price
        )

    def _trade(self, plan: ReplacementPlan, symbol: str, account: Account, bought: int, price: int) -> None:
        buyer, seller = (account.id, plan.house_account) if bought > 0 else (plan.house_account, account.id)
        cross = Cross(symbol=symbol, kind="transfer", price=price, quantity=abs(bought), buyer=buyer, seller=seller)
        self._dispatcher.send_for("replacement_trade", symbol, cross, account)
