"""The reviews on file, and who may see what of them."""

from collections import Counter, deque
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import reviews_pb2
from kaisho_domain import money, wire
from kaisho_domain.events.matching import Traded
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.refusals import Unknown
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Account, Accounts
from kaisho_risk.clearing.booked_trades import BookedTrades
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page, number_key

REMEMBERED_REVIEWS: Final = 10_000
DECISIONS: Final = wire.Names(reviews_pb2.ReviewDecision)
_STATUSES: Final = wire.Names(reviews_pb2.ReviewStatus)


@stored("risk.Review", wording="reason")
@dataclass(slots=True)
class Review(Stored):
    id: int
    trade: Traded
    trade_ns: int
    # The account that asked; empty if the venue opened it.
    requester: str
    grounds: str
    opened_ns: int
    late: bool
    # Whether both parties know of it.
    disclosed: bool
    status: str = "open"
    # "cancel" or "reprice", and the accounts that consent to it.
    proposal: str = ""
    proposed_price: int = 0
    consents: list[str] = field(default_factory=list)
    reason: str = ""
    closed_ns: int = 0

    @property
    def parties(self) -> list[str]:
        return list(dict.fromkeys((self.trade.buyer, self.trade.seller)))

    def agreed(self, remedy: str) -> bool:
        return self.proposal == remedy and all(party in self.consents for party in self.parties)

    def known_to(self, account_id: str) -> bool:
        return account_id == self.requester or (self.disclosed and account_id in self.parties)


@stored("risk.ReviewsOnFile")
@dataclass(slots=True)
class ReviewRecords(Stored):
    by_id: dict[int, Review] = field(default_factory=dict)
    closed: deque[int] = field(default_factory=deque)
    count: int = 0


class ReviewRegister:
    def __init__(self, core: Core, accounts: Accounts, trades: BookedTrades) -> None:
        self._core, self._accounts, self._trades = core, accounts, trades
        self._state = core.keep(ReviewRecords)
        self._by_trade: dict[tuple[str, int], list[Review]] = {}
        self.open_by_requester: Counter[str] = Counter()
        for review in self._state.by_id.values():
            self._index(review)
        core.query(reviews_pb2.ListReviewsRequest, self._list)

    @property
    def next_id(self) -> int:
        return self._state.count + 1

    def _index(self, review: Review) -> None:
        self._by_trade.setdefault((review.trade.symbol, review.trade.trade_id), []).append(review)
        self.open_by_requester[review.requester] += review.status == "open"

    def add(self, review: Review) -> None:
        self._state.count, self._state.by_id[review.id] = review.id, review
        self._index(review)
        self._trades.begin_review((review.trade.symbol, review.trade.trade_id))

    def close(self, review: Review, status: str, reason: str) -> None:
        review.status, review.reason, review.closed_ns = status, reason, self._core.now_ns
        self.open_by_requester[review.requester] -= 1
        if not self.open_of(review.trade):
            self._trades.end_review((review.trade.symbol, review.trade.trade_id))
        self._state.closed.append(review.id)
        if len(self._state.closed) > REMEMBERED_REVIEWS:
            oldest = self._state.by_id.pop(self._state.closed.popleft())
            key = (oldest.trade.symbol, oldest.trade.trade_id)
            self._by_trade[key].remove(oldest)
            if not self._by_trade[key]:
                del self._by_trade[key]

    def of(self, trade: Traded) -> list[Review]:
        return self._by_trade.get((trade.symbol, trade.trade_id), [])

    def open_of(self, trade: Traded) -> list[Review]:
        return [review for review in self.of(trade) if review.status == "open"]

    def named(self, review_id: int, party: Account | None = None) -> Review:
        """A review that a party may not know of gets the same answer as one that does not exist."""
        review = self._state.by_id.get(review_id)
        if review is None or (party is not None and not review.known_to(party.id)):
            raise Unknown(f"There is no review {review_id}{' of a trade of this account' if party else ''}.")
        return review

    def _list(self, request: reviews_pb2.ListReviewsRequest) -> reviews_pb2.ListReviewsResponse:
        member, status = self._core.caller.member, _STATUSES.name(request.status)
        if request.account:
            self._accounts.named(request.account)

        def chosen(review: Review) -> bool:
            if status not in ("", review.status) or request.account not in ("", *review.parties):
                return False
            return not member or any(self._owns(member, each) and review.known_to(each) for each in review.parties)

        page, token = live_page(filter(chosen, self._state.by_id.values()), lambda each: number_key(each.id), request)
        return reviews_pb2.ListReviewsResponse(reviews=map(self.message, page), next_page_token=token)

    def _owns(self, member: str, account_id: str) -> bool:
        return member in ("", self._accounts.by_id[account_id].member)

    def message(self, review: Review) -> reviews_pb2.Review:
        trade, member = review.trade, self._core.caller.member
        return reviews_pb2.Review(
            review_id=review.id,
            status=_STATUSES.number[review.status],
            symbol=trade.symbol,
            trade_id=trade.trade_id,
            price=money.text(trade.price),
            quantity=money.text(trade.quantity),
            trade_time_ns=review.trade_ns,
            buyer=trade.buyer if self._owns(member, trade.buyer) else "",
            seller=trade.seller if self._owns(member, trade.seller) else "",
            requested_by=wire.SIDE[{trade.seller: SELL, trade.buyer: BUY}.get(review.requester, 0)],
            grounds=review.grounds,
            opened_time_ns=review.opened_ns,
            late=review.late,
            proposal=DECISIONS.number[review.proposal],
            proposed_price=money.optional_text(review.proposed_price),
            buyer_consents=trade.buyer in review.consents,
            seller_consents=trade.seller in review.consents,
            reason=review.reason,
            closed_time_ns=review.closed_ns,
        )
