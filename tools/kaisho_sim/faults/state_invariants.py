"""The invariants of the services' own state. Only this file and `risk_view.py` know how that is laid out."""

from collections import Counter

from kaisho.v1 import ledger_pb2, market_data_pb2
from kaisho_domain import money
from kaisho_domain.events.risk import funding_account
from kaisho_domain.instruments import BUY
from kaisho_matching.engine import Engine
from kaisho_risk.accounts.accounts import Account
from kaisho_risk.assembly.risk import Risk
from kaisho_sim.faults.log_invariants import LogInvariants, require
from kaisho_sim.faults.venue import FaultyVenue


class StateInvariants:
    def __init__(self, venue: FaultyVenue, story: LogInvariants) -> None:
        self._venue, self._story = venue, story
        venue.after_work.append(self._after_work)

    @property
    def _risk(self) -> Risk:
        risk: Risk = self._venue.parts["risk"]
        return risk

    def _engines(self) -> list[Engine]:
        return [part for log, part in self._venue.parts.items() if log.startswith("matching")]

    def _after_work(self, log: str) -> None:
        if log == "risk":
            for account in self._risk.common.accounts.by_id.values():
                self._check_holds(account)
        elif log.startswith("matching"):
            for symbol, market in self._venue.parts[log].markets.items():
                bid, ask = market.bids.best_price(), market.asks.best_price()
                require(market.state != "continuous" or not 0 < ask <= bid, f"The book of {symbol} is crossed.")

    def _check_holds(self, account: Account) -> None:
        risk = self._risk
        held: Counter[str] = Counter()
        for order in account.orders.values():
            instrument = risk.common.listings.all[order.symbol]
            held["" if instrument.kind != "spot" else instrument.quote if order.side == BUY else instrument.base] += (
                order.hold
            )
        require(held.pop("", 0) == account.order_margin, f"The margin held by {account.id} is not its orders'.")
        pool = risk.common.rulebook.waterfall and risk.common.rulebook.waterfall.pool
        require(account.id == pool or Counter(account.held) == held, f"The holds of {account.id} are not its orders'.")
        if risk.margin is None and risk.common.rulebook.check_funds and account.id not in self._story.reversed:
            require(min(account.balances.values(), default=0) >= 0, f"{account.id} spent what it did not have.")

    def check_idle(self) -> None:
        """What holds once every service has caught up."""
        venue, risk = self._venue, self._risk
        resting = {
            order.order_id: (order.price, order.remaining)
            for engine in self._engines()
            for order in engine.books.resting.values()
        }
        working = {
            order.order_id: (order.price, order.quantity - order.filled)
            for order in risk.orders.registry.by_id.values()
            if order.working
        }
        require(
            resting == working, f"Risk and matching differ on orders {set(resting.items()) ^ set(working.items())}."
        )
        armed = {order_id for engine in self._engines() for order_id in engine.contingent.armed}
        waiting = {order_id for order_id, order in risk.orders.registry.by_id.items() if order.status == "waiting"}
        require(armed == waiting, f"Risk and matching differ on waiting orders {armed ^ waiting}.")
        for account in risk.common.accounts.by_id.values():
            require(not account.in_flight and not account.reserved, f"{account.id} still awaits something.")
            if risk.margin is not None:
                self._check_margin(account)
        for engine in self._engines():
            for symbol, market in engine.markets.items():
                if market.trades or market.bids.best or market.asks.best:
                    book = venue.call(market_data_pb2.GetBookRequest(symbol=symbol))
                    for side, public in ((market.bids, book.bids), (market.asks, book.asks)):
                        levels = [(money.text(level.price), money.text(level.quantity)) for level in side.levels()]
                        require(
                            levels == [(each.price, each.quantity) for each in public],
                            f"The public book of {symbol} differs.",
                        )
        self._check_funding()
        self.check_audit()

    def check_audit(self) -> None:
        audit = self._venue.call(ledger_pb2.AuditRequest())
        require(audit.balanced, f"The audit fails: {' '.join(audit.breaks)}")

    def _check_margin(self, account: Account) -> None:
        """Every account is looked at here, which shows whether the index of accounts by price missed one."""
        risk = self._risk
        assert risk.margin is not None and risk.liquidation is not None
        valuation, assessor = risk.margin.valuation, risk.liquidation.assessor
        waterfall, summary = risk.common.rulebook.waterfall, valuation.valuer.summary(account)
        if assessor.liquidator is None or (waterfall and account.id == waterfall.pool):
            return
        failing = summary.maintenance and summary.equity < assessor.liquidator.liquidation_level(account, summary)
        require(
            not failing or assessor.is_liquidating(account), f"{account.id} is failing, and is left alone: {summary}"
        )
        if valuation.model.rules.shortfall_rule and 0 < summary.initial > summary.equity:
            working = [order for order in account.orders.values() if order.working]
            require(
                all(each.closing or risk.common.listings.all[each.symbol].kind == "spot" for each in working),
                f"{account.id} keeps orders beyond its margin: {summary}",
            )
        if waterfall is not None:
            positions, balances = account.positions(), account.balances
            # Equity can be negative through holds or a haircut alone, which leaves the pool nothing to make good.
            in_debt = balances.get(account.terms.margin_currency, 0) < 0 and max(balances.values()) <= 0
            require(
                positions or not in_debt or account.id in self._story.reversed,
                f"{account.id} is below zero: {summary}",
            )
            stopped = any(risk.common.prices.state(symbol) not in ("continuous", "post_only") for symbol in positions)
            liquidation = assessor.liquidator.active.get(account.id)
            stepping = (
                liquidation is not None
                and liquidation.stage == "partial"
                and liquidation.next_ns > risk.common.core.now_ns
            )
            require(
                liquidation is None or stopped or stepping, f"The liquidation of {account.id} is stuck: {liquidation}"
            )

    def _check_funding(self) -> None:
        """What has been paid in and out, with what is still accruing, comes to nothing but a residue of rounding."""
        risk = self._risk
        for symbol, instrument in risk.common.listings.live.items() if risk.margin else ():
            assert risk.margin is not None
            exposures = [account.exposures[symbol] for account in risk.common.accounts.holders(symbol)]
            owed = sum(
                each.held.funding + risk.margin.valuation.funding.accrued(instrument, each) // money.ONE**2
                for each in exposures
            )
            residue = risk.common.ledger.balance(funding_account(symbol), instrument.settlement_asset) - owed
            # Each holder's payment is rounded against it, in each period and at each trade.
            seen = self._story.seen
            most = 4 * seen["trades"] + len(risk.common.accounts.by_id) * (seen["funding periods"] + 1)
            require(self._story.reversed or 0 <= residue <= most, f"Funding in {symbol} is out by {residue}.")

    def check_empty(self) -> None:
        """Once every order is cancelled, nothing is held."""
        for account in self._risk.common.accounts.by_id.values():
            require(all(order.forced for order in account.orders.values()), f"{account.id} still has orders.")
            require(
                not account.order_margin and not account.waiting_orders, f"{account.id} still holds margin for orders."
            )
