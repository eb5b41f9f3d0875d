"""A very large trade that two parties arranged in the book, after which the price moves far enough to pay one of them.

One of the two can then draw out its gain while the other leaves its loss with the insurance fund.
"""

from dataclasses import dataclass, field
from typing import Final

from kaisho.v1.surveillance_pb2 import Evidence
from kaisho_domain import money
from kaisho_domain.instruments import BUY, SELL
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, WorkingOrder, at_least
from kaisho_surveillance.alerts import Alerts
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, Sign
from kaisho_surveillance.underlyings import underlying_of

MAX_CROSSES: Final = 8
MAX_TAKERS: Final = 32
_MAX_KEPT_EVIDENCE: Final = 32
_WINDOW_REACH: Final = 4
# A cross may be made in parts, so a trade of this fraction of the rulebook's size is remembered.
_PARTS: Final = 8

_SIZE: Final = Sign(25, 4, 16)
_MOVE: Final = Sign(30, 8, 20)
_TOGETHER: Final = Sign(6, 2, 6)
_SOON: Final = Sign(10)
# A party that has made more trades than this in the instrument may simply be a dealer in it.
_FEW_TRADES: Final = 8
_OUTSIDERS: Final = Sign(10)


@stored("surveillance.LargeCross")
@dataclass(slots=True)
class LargeCross(Stored):
    symbol: str
    quote: str
    buyer: str
    seller: str
    time_ns: int
    price: int
    usual: int
    # The time between its first two orders.
    apart_ns: int
    # How many trades the busier of the two parties had made.
    trades: int
    # A smaller move than this is not worth scoring.
    least_move: int
    quantity: int = 0
    evidence: list[Evidence] = field(default_factory=list)
    # By party, what it has since taken from the book, net.
    taken: dict[str, int] = field(default_factory=dict)


@stored("surveillance.LargeCrosses")
@dataclass(slots=True)
class LargeCrosses(Stored):
    by_underlying: dict[str, list[LargeCross]] = field(default_factory=dict)


class PrearrangedTradingDetector:
    def __init__(self, tracker: OrderTracker, alerts: Alerts) -> None:
        self._alerts = alerts
        self._rules = tracker.rules.prearranged_trading
        self._least_size = self._rules.size_multiple / _PARTS
        self._crosses = tracker.core.keep(LargeCrosses).by_underlying
        tracker.traded.append(self._traded)
        tracker.dropped.append(self._dropped)

    def _dropped(self, symbol: str) -> None:
        for underlying, crosses in list(self._crosses.items()):
            self._keep(underlying, [each for each in crosses if each.symbol != symbol])

    def _keep(self, underlying: str, crosses: list[LargeCross]) -> None:
        if crosses:
            self._crosses[underlying] = crosses
        else:
            del self._crosses[underlying]

    def _traded(self, buy: WorkingOrder, bought: Execution, sell: WorkingOrder, sold: Execution) -> None:
        instrument = buy.trader.market.instrument
        if instrument.kind == "option":
            return
        underlying = underlying_of(instrument)
        if crosses := self._crosses.get(underlying):
            taker, taken = (buy, bought) if bought.aggressive else (sell, sold)
            self._keep(underlying, [each for each in crosses if not self._is_settled(each, taker, taken)])
        if not bought.incidental and buy.left + sell.left <= bought.quantity and buy.trader is not sell.trader:
            self._crossed(underlying, buy, bought, sell, sold)

    def _crossed(
        self, underlying: str, buy: WorkingOrder, bought: Execution, sell: WorkingOrder, sold: Execution
    ) -> None:
        market, crosses = buy.trader.market, self._crosses.get(underlying, [])
        if buy.forced or sell.forced:
            return
        parties = (buy.trader.symbol, buy.trader.party, sell.trader.party)
        same = [each for each in crosses if (each.symbol, each.buyer, each.seller) == parties]
        if same:
            cross = same[0]
        else:
            average_trade = max(0, market.recent_volume - bought.quantity) // max(1, market.recent_trades - 1)
            usual = max(average_trade, min(buy.trader.others_resting_order, sell.trader.others_resting_order))
            if not (usual and at_least(bought.quantity, self._least_size, usual)):
                return
            cross = LargeCross(
                symbol=buy.trader.symbol,
                quote=market.instrument.quote,
                buyer=buy.trader.party,
                seller=sell.trader.party,
                time_ns=bought.time_ns,
                price=bought.price,
                usual=usual,
                apart_ns=abs(buy.placed_ns - sell.placed_ns),
                trades=max(buy.trader.trades, sell.trader.trades),
                least_move=max(money.times_down(bought.price, self._rules.move) // 2, 2 * market.spread),
            )
            if len(crosses) == MAX_CROSSES:
                crosses = sorted(crosses, key=_relative_size)[1:]
            self._crosses[underlying] = [*crosses, cross]
        cross.quantity += bought.quantity
        if len(cross.evidence) < _MAX_KEPT_EVIDENCE:
            cross.evidence += [bought.evidence(), sold.evidence()]

    def _is_settled(self, cross: LargeCross, taker: WorkingOrder, latest: Execution) -> bool:
        """It has raised its alert, or is too old to."""
        rules, party, elapsed_ns = self._rules, taker.trader.party, latest.time_ns - cross.time_ns
        if elapsed_ns > _WINDOW_REACH * rules.window:
            return True
        if (
            latest.aggressive
            and taker.trader.symbol == cross.symbol
            and (party in cross.taken or len(cross.taken) < MAX_TAKERS)
        ):
            cross.taken[party] = cross.taken.get(party, 0) + latest.side * latest.quantity
        move = abs(latest.price - cross.price)
        if move < cross.least_move or taker.trader.market.instrument.quote != cross.quote:
            return False
        score = (
            ALERT_SCORE
            + _SIZE.share_points(cross.quantity, rules.size_multiple, cross.usual)
            + _MOVE.share_points(move, rules.move, cross.price)
            + _TOGETHER.points(rules.entered_within, cross.apart_ns)
            + _OUTSIDERS.points(_FEW_TRADES, cross.trades)
            + _SOON.points(rules.window, elapsed_ns)
        )
        if score >= ALERT_SCORE:
            self._raise(cross, latest, score)
        return score >= ALERT_SCORE

    def _raise(self, cross: LargeCross, latest: Execution, score: int) -> None:
        """Whoever pushed hardest is mentioned but not accused, since honest traders follow a move too."""
        side = BUY if latest.price > cross.price else SELL
        most, taker = max([(net * side, party) for party, net in cross.taken.items()], default=(0, ""))
        pushed = f" Meanwhile {taker} {wording.bought_or_sold(side)} the most, {money.text(most)}." if most > 0 else ""
        summary = (
            f"{cross.buyer} bought {money.text(cross.quantity)} {cross.symbol} from {cross.seller}, "
            f"{cross.quantity // cross.usual:,} times the usual size, with orders entered "
            f"{wording.elapsed(cross.apart_ns)} apart. Within {wording.elapsed(latest.time_ns - cross.time_ns)} the "
            f"price went {wording.moved(cross.price, latest.price)}.{pushed}"
        )
        self._alerts.add(
            "prearranged_trading",
            cross.symbol,
            sorted([cross.buyer, cross.seller]),
            summary,
            cross.evidence,
            score=score,
            subject=f"prearranged_trading {cross.symbol}",
        )


def _relative_size(cross: LargeCross) -> int:
    return cross.quantity // cross.usual
