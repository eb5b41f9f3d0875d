"""Bait in one instrument, shown while its owner trades the other way in another on the same underlying."""

from dataclasses import dataclass, field
from typing import Final

from kaisho_domain import money
from kaisho_domain.instruments import side_name
from kaisho_domain.stored import Stored, stored
from kaisho_surveillance import wording
from kaisho_surveillance.activity import Execution, Trader, WorkingOrder, at_least
from kaisho_surveillance.detectors.spoofing.repeats import MIN_SCORE, Repeats, SpoofOccurrence
from kaisho_surveillance.detectors.spoofing.same_book import DELAY, IMBALANCE
from kaisho_surveillance.detectors.spoofing.withdrawals import BaitWithdrawal, WithdrawalFinder
from kaisho_surveillance.order_tracker import OrderTracker
from kaisho_surveillance.signs import ALERT_SCORE, DOUBTFUL_SCORE
from kaisho_surveillance.underlyings import direction, in_underlying, underlying_of

MAX_SYMBOLS: Final = 8


@stored("surveillance.TradedSymbols")
@dataclass(slots=True)
class TradedSymbols(Stored):
    # By party, the instruments that it last traded, each with what it still had resting on that side afterwards.
    by_party: dict[str, dict[str, int]] = field(default_factory=dict)


class CrossInstrumentDetector:
    def __init__(self, tracker: OrderTracker, finder: WithdrawalFinder, repeats: Repeats) -> None:
        self._rules = tracker.rules.spoofing
        self._traders = tracker.activity.traders
        self._finder = finder
        self._repeats = repeats
        self._symbols = tracker.core.keep(TradedSymbols).by_party
        tracker.executed.append(self._executed)
        tracker.forgotten.append(self._forget)
        finder.withdrawn.append(self._withdrawn)

    def _forget(self, trader: Trader) -> None:
        symbols = self._symbols.get(trader.party, {})
        symbols.pop(trader.symbol, None)
        if not symbols:
            self._symbols.pop(trader.party, None)

    def _executed(self, order: WorkingOrder, execution: Execution, _: int) -> None:
        trader = order.trader
        symbols = self._symbols.get(trader.party) or self._symbols.setdefault(trader.party, {})
        if len(symbols) > 1:
            symbols.pop(trader.symbol, None)
            if len(symbols) == MAX_SYMBOLS:
                del symbols[next(iter(symbols))]
        symbols[trader.symbol] = trader.resting[execution.side]

    def _withdrawn(self, trader: Trader, withdrawal: BaitWithdrawal) -> None:
        underlying = underlying_of(trader.market.instrument)
        for symbol, resting in self._symbols.get(trader.party, {}).items():
            filled = self._traders.get((trader.party, symbol))
            if filled and filled is not trader and underlying_of(filled.market.instrument) == underlying:
                self._judge(trader, withdrawal, filled, resting)

    def _judge(self, trader: Trader, withdrawal: BaitWithdrawal, filled: Trader, resting: int) -> None:
        rules, instrument, other = self._rules, trader.market.instrument, filled.market.instrument
        side = direction(other, -direction(instrument, withdrawal.side))
        since = filled.executions_since(withdrawal.shown_ns)
        executions = [each for each in since if each.side == side]
        if not executions:
            return
        last, net = executions[-1], side * sum(each.side * each.quantity for each in since)
        shown = in_underlying(instrument, withdrawal.quantity, withdrawal.price)
        traded = in_underlying(other, net, last.price)
        hit = sum(
            each.quantity for each in trader.executions_since(withdrawal.shown_ns) if each.side == withdrawal.side
        )
        # Selling one contract as an order in another is filled is a hedge.
        if 2 * traded <= 3 * in_underlying(instrument, hit, withdrawal.price):
            return
        real = traded + in_underlying(other, resting, last.price)
        score = min(
            DOUBTFUL_SCORE,
            ALERT_SCORE + self._finder.points(withdrawal) + IMBALANCE.share_points(shown, rules.imbalance, real),
        )
        score += DELAY.points(rules.withdrawn_within, withdrawal.ended_ns - last.time_ns)
        if score < MIN_SCORE or not at_least(2 * shown, rules.imbalance, real):
            return
        summary = (
            f"{trader.party} showed {money.text(withdrawal.quantity)} {trader.symbol} to {side_name(withdrawal.side)}, "
            f"{wording.bought_or_sold(side)} {money.text(net)} {filled.symbol}, and had withdrawn what it showed "
            f"{wording.elapsed(withdrawal.ended_ns - last.time_ns)} later."
        )
        evidence = withdrawal.evidence() + [each.evidence() for each in executions]
        timing = self._repeats.timing_points(0, withdrawal.ended_ns - last.time_ns)
        occurrence = SpoofOccurrence(
            withdrawal.shown_ns, withdrawal.ended_ns + 1, withdrawal.side, score, withdrawal.layers, evidence, timing
        )
        self._repeats.add(trader, filled, occurrence, summary)
