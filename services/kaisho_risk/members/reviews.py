"""Reviewing a trade that may be an error, and upholding, cancelling or repricing it."""

from typing import Final

from kaisho.v1 import reviews_pb2
from kaisho_domain import money, times
from kaisho_domain.events.instructions import Cross
from kaisho_domain.events.matching import TradeCancelled, Traded
from kaisho_domain.refusals import Malformed, Refusal, checked_text
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.accounts.notices import Notices
from kaisho_risk.clearing.booked_trades import BookedTrade
from kaisho_risk.clearing.trade_cancellation import CancellationCheck
from kaisho_risk.clearing.trades import Trades
from kaisho_risk.dispatch.dispatcher import Dispatcher
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.instruments.listings import Listings
from kaisho_risk.members.review_register import DECISIONS, Review, ReviewRegister
from kaisho_risk.orders.validation import OrderValidator
from kaisho_rulebook.membership import Reviews
from kaisho_runtime.core import Core

MAX_OPEN_REVIEWS: Final = 1000
_OUTCOMES: Final = {"uphold": "upheld", "cancel": "cancelled", "reprice": "repriced"}


class TradeReviews:
    def __init__(
        self,
        core: Core,
        accounts: Accounts,
        listings: Listings,
        dispatcher: Dispatcher,
        requests: PendingRequests,
        notices: Notices,
        validator: OrderValidator,
        trades: Trades,
        rules: Reviews,
        other_checks: list[CancellationCheck],
    ) -> None:
        """`other_checks` are what else may forbid a trade's cancellation, besides the rules of review."""
        self._core, self._accounts, self._listings, self._dispatcher = core, accounts, listings, dispatcher
        self._notices, self._validator, self._trades, self._rules = notices, validator, trades, rules
        self._other_checks = other_checks
        self._register = ReviewRegister(core, accounts, trades.recent)
        core.command(reviews_pb2.RequestReviewRequest, self._request)
        core.command(reviews_pb2.OpenReviewRequest, self._open_unasked)
        core.command(reviews_pb2.WithdrawReviewRequest, self._withdraw)
        core.command(reviews_pb2.ProposeRemedyRequest, self._propose)
        core.command(reviews_pb2.ConsentToRemedyRequest, self._consent)
        requests.command(reviews_pb2.DecideReviewRequest, self._decide)

    def _refusal(self, reason: str) -> Refusal:
        return Refusal(self._rules.rule, reason)

    def _request(self, request: reviews_pb2.RequestReviewRequest) -> reviews_pb2.RequestReviewResponse | Refusal:
        account, within = self._accounts.named(request.account), self._rules.request_within
        booked = self._trades.named(request.symbol, request.trade_id, account)
        if not request.grounds.strip():
            raise Malformed("A request for a review must give its grounds.")
        if within is not None and self._core.now_ns >= booked.time_ns + within:
            made = times.instant_text(booked.time_ns)
            return self._refusal(
                f"A review is asked for within {times.duration_text(within)}; the trade was at {made}."
            )
        if any(each.status == "upheld" and each.known_to(account.id) for each in self._register.of(booked.traded)):
            return self._refusal(f"{_named(booked.traded)} has been reviewed and upheld.")
        review = self._open(booked, account.id, request.grounds)
        if isinstance(review, Refusal):
            return review
        return reviews_pb2.RequestReviewResponse(review=self._register.message(review))

    def _open_unasked(self, request: reviews_pb2.OpenReviewRequest) -> reviews_pb2.OpenReviewResponse | Refusal:
        review = self._open(self._trades.named(request.symbol, request.trade_id), "", request.grounds)
        if isinstance(review, Refusal):
            return review
        return reviews_pb2.OpenReviewResponse(review=self._register.message(review))

    def _open(self, booked: BookedTrade, requester: str, grounds: str) -> Review | Refusal:
        """Each party has a review of its own, so that asking never reveals another's. Asking again changes nothing."""
        register, trade, grounds = self._register, booked.traded, checked_text(grounds, "grounds")
        if refusal := self._unalterable(trade):
            return refusal
        for review in register.open_of(trade):
            if review.requester == requester:
                return review
        if register.open_by_requester[requester] >= MAX_OPEN_REVIEWS:
            return self._refusal(f"An account, or the venue, has at most {MAX_OPEN_REVIEWS:,} reviews open.")
        late, told = self._too_old(booked.time_ns), self._rules.tell_parties
        review = Review(
            id=register.next_id,
            trade=trade,
            trade_ns=booked.time_ns,
            requester=requester,
            grounds=grounds,
            opened_ns=self._core.now_ns,
            late=late,
            disclosed=told,
        )
        register.add(review)
        self._notify(review, "review_opened", f"{_named(trade)} is under review, and stands meanwhile. {grounds}")
        return review

    def _too_old(self, trade_ns: int) -> bool:
        after = self._rules.consent_after
        return after is not None and self._core.now_ns >= trade_ns + after

    def _unalterable(self, trade: Traded) -> Refusal | None:
        booked = self._trades.recent.get((trade.symbol, trade.trade_id))
        if booked is None:
            return self._refusal(f"{_named(trade)} is no longer among {self._trades.recent.described()}.")
        if booked.cancelled:
            return self._refusal(f"{_named(trade)} has been cancelled.")
        if trade.symbol not in self._listings.live:
            return self._refusal(f"{trade.symbol} is no longer listed, so its trades are final.")
        return None

    def _not_open(self, review: Review) -> Refusal | None:
        return None if review.status == "open" else self._refusal(f"Review {review.id} is closed: {review.status}.")

    def _withdraw(self, request: reviews_pb2.WithdrawReviewRequest) -> Refusal | None:
        review = self._register.named(request.review_id, self._accounts.named(request.account))
        if not self._rules.withdrawable or review.requester != request.account:
            return self._refusal("Only the party that asked can withdraw a review, and only where the rules allow it.")
        if refusal := self._not_open(review):
            return refusal
        self._register.close(review, "withdrawn", "The request was withdrawn.")
        self._notify(review, "review_closed", f"{_named(review.trade)} stands. {review.reason}", outcome="withdrawn")
        return None

    def _propose(self, request: reviews_pb2.ProposeRemedyRequest) -> Refusal | None:
        review, price = self._register.named(request.review_id), money.parse_optional(request.price, "price")
        if price and not self._rules.repricing:
            return self._refusal("This venue upholds or cancels a trade, and does not reprice it.")
        instrument = self._listings.all[review.trade.symbol]
        if refusal := (
            self._not_open(review)
            or self._unalterable(review.trade)
            or self._validator.off_tick(instrument, price, "price")
        ):
            return refusal
        review.proposal, review.proposed_price = "reprice" if price else "cancel", price
        review.consents, review.disclosed = [], True
        reason = f"{_named(review.trade)}: the operator asks for consent to {_remedy(price)}."
        self._notify(review, "review_proposal", reason, proposal=review.proposal, price=money.optional_text(price))
        return None

    def _consent(self, request: reviews_pb2.ConsentToRemedyRequest) -> Refusal | None:
        account, price = self._accounts.named(request.account), money.parse_optional(request.price, "price")
        review = self._register.named(request.review_id, account)
        if refusal := self._not_open(review):
            return refusal
        if not review.proposal:
            return self._refusal(f"The operator has proposed nothing in review {review.id}.")
        if not request.decline and price != review.proposed_price:
            return self._refusal(f"The proposal is to {_remedy(review.proposed_price)}, not to {_remedy(price)}.")
        review.consents = [each for each in review.consents if each != account.id]
        if not request.decline:
            review.consents.append(account.id)
        return None

    def check_cancellation(self, trade: Traded, trade_ns: int) -> Refusal | None:
        reviews = self._register.open_of(trade)
        if not self._too_old(trade_ns) or any(not each.late or each.agreed("cancel") for each in reviews):
            return None
        after = times.duration_text(self._rules.consent_after or 0)
        return self._refusal(f"{_named(trade)} was not put under review within {after}, so both parties must consent.")

    def _decide(self, request: reviews_pb2.DecideReviewRequest) -> reviews_pb2.DecideReviewResponse | Refusal:
        review, decision = self._register.named(request.review_id), DECISIONS.name(request.decision)
        trade, reason = review.trade, checked_text(request.reason, "reason").strip()
        if not (decision and reason):
            raise Malformed("A review is closed with a decision and a reason.")
        if refusal := self._not_open(review) or (decision != "uphold" and self._cannot(review, decision)):
            return refusal
        if decision != "uphold":
            self._trades.cancel([self._trades.recent[trade.symbol, trade.trade_id]], self._rules.rule, reason)
        if decision == "reprice":
            cross = Cross(
                symbol=trade.symbol,
                kind="repriced",
                price=review.proposed_price,
                quantity=trade.quantity,
                buyer=trade.buyer,
                seller=trade.seller,
            )
            self._dispatcher.send(self._dispatcher.shard(trade.symbol), cross)
        self._close(trade, _OUTCOMES[decision], reason)
        return reviews_pb2.DecideReviewResponse(review=self._register.message(review))

    def _cannot(self, review: Review, decision: str) -> Refusal | None:
        if refusal := self._unalterable(review.trade):
            return refusal
        if decision == "reprice" and not review.agreed("reprice"):
            return self._refusal(f"Repricing needs both parties' consent to a price proposed in review {review.id}.")
        if decision != "reprice" and (refusal := self.check_cancellation(review.trade, review.trade_ns)):
            return refusal
        for check in self._other_checks:
            if refusal := check(review.trade, review.trade_ns):
                return refusal
        return None

    def trade_cancelled(self, cancelled: TradeCancelled) -> None:
        self._close(cancelled.trade, "cancelled", cancelled.reason)

    def _close(self, trade: Traded, outcome: str, reason: str) -> None:
        """The outcome is the trade's, so it closes every review of it."""
        reviews = self._register.open_of(trade)
        for review in reviews:
            review.disclosed = True
            self._register.close(review, outcome, reason)
        text = f"{_named(trade)} was reviewed and {outcome}. {reason}"
        if reviews and self._rules.announce_outcome:
            figures = {"review_id": str(reviews[0].id), "trade_id": str(trade.trade_id), "outcome": outcome}
            self._notices.notify(None, "review_closed", self._rules.rule, text, trade.symbol, **figures)
        elif reviews:
            self._notify(reviews[0], "review_closed", text, outcome=outcome)

    def _notify(self, review: Review, kind: str, reason: str, **figures: str) -> None:
        figures.update(review_id=str(review.id), trade_id=str(review.trade.trade_id))
        for party in filter(review.known_to, review.parties):
            account = self._accounts.by_id[party]
            self._notices.notify(account, kind, self._rules.rule, reason.strip(), review.trade.symbol, **figures)


def _named(trade: Traded) -> str:
    return f"Trade {trade.trade_id} of {trade.symbol} ({money.text(trade.quantity)} at {money.text(trade.price)})"


def _remedy(price: int) -> str:
    return f"reprice it at {money.text(price)}" if price else "cancel it"
