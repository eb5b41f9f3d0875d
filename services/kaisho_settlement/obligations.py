"""Shares and cash, netted per clearing participant and settlement date."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from kaisho.v1 import clearing_pb2
from kaisho_domain import money, times
from kaisho_domain.events.matching import Traded
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed
from kaisho_domain.stored import Stored, stored
from kaisho_rulebook.clearing import Netting
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page
from kaisho_settlement.days import Days
from kaisho_settlement.reference_data import ReferenceData
from kaisho_settlement.trades import Trades, cash_of


@stored("settlement.Net")
@dataclass(slots=True)
class NetObligation(Stored):
    cash: int = 0
    shares: dict[str, int] = field(default_factory=dict)


@stored("settlement.SettlementDate")
@dataclass(slots=True)
class SettlementDate(Stored):
    by_participant: dict[str, NetObligation] = field(default_factory=dict)
    settled: bool = False


@stored("settlement.Schedule")
@dataclass(slots=True)
class Schedule(Stored):
    dates: dict[str, SettlementDate] = field(default_factory=dict)


class Obligations:
    def __init__(self, core: Core, rules: Netting, reference_data: ReferenceData, trades: Trades) -> None:
        self._core = core
        self._rules = rules
        self._reference_data = reference_data
        self._dates = core.keep(Schedule).dates
        self._days = Days(core.rulebook.zone)
        # The last trade date looked up, its settlement date, and the instant at which that is settled.
        self._latest = ("", "", 0)
        self._settling = core.timer("settlement_date", self._settle)
        trades.listeners.append(self._traded)
        core.query(clearing_pb2.ListObligationsRequest, self._list)

    def _traded(self, trade: Traded, instrument: Instrument, time_ns: int, sign: int) -> None:
        if instrument.kind != "spot" or instrument.quote != self._core.rulebook.currency:
            return
        day, settled_ns = self._due(time_ns)
        if settled_ns <= self._core.now_ns and (sign < 0 or (day in self._dates and self._dates[day].settled)):
            # What has settled cannot change, so this is due as if it were traded now.
            day, settled_ns = self._due(self._core.now_ns)
        if day not in self._dates:
            self._dates[day] = SettlementDate()
            self._settling.set(settled_ns, day)
        paid, received = cash_of(trade)
        self._add(day, trade.buyer, trade.symbol, sign * trade.quantity, -sign * paid)
        self._add(day, trade.seller, trade.symbol, -sign * trade.quantity, sign * received)

    def _due(self, time_ns: int) -> tuple[str, int]:
        traded = self._days.of(time_ns)
        if traded != self._latest[0]:
            self._latest = (traded, *self._after(date.fromisoformat(traded), self._rules.business_days))
        if self._latest[2] <= time_ns:
            # Settlement is on the trade date, and its hour has passed.
            return self._after(date.fromisoformat(traded), 1)
        return self._latest[1], self._latest[2]

    def _after(self, day: date, business_days: int) -> tuple[str, int]:
        rulebook, name = self._core.rulebook, self._rules.calendar
        if name is None:
            day += timedelta(days=business_days)
        else:
            day = rulebook.calendars[name].on_or_after(rulebook.calendars[name].after(day, business_days))
        return day.isoformat(), times.on_day(day, self._rules.settled_at, rulebook.zone)

    def _add(self, day: str, account: str, symbol: str, quantity: int, cash: int) -> None:
        opened = self._reference_data.accounts[account]
        participant, nets = opened.clearing_member or opened.member, self._dates[day].by_participant
        net = nets.get(participant) or nets.setdefault(participant, NetObligation())
        net.cash += cash
        if shares := net.shares.get(symbol, 0) + quantity:
            net.shares[symbol] = shares
        else:
            del net.shares[symbol]

    def _settle(self, day: str) -> None:
        self._dates[day].settled = True
        oldest = (date.fromisoformat(day) - timedelta(days=self._rules.kept_days)).isoformat()
        for old in [each for each, due in self._dates.items() if due.settled and each <= oldest]:
            del self._dates[old]

    def _list(self, request: clearing_pb2.ListObligationsRequest) -> clearing_pb2.ListObligationsResponse:
        member = self._participant(request)
        wanted = (
            (day, participant)
            for day, due in self._dates.items()
            if request.include_settled or not due.settled
            for participant, net in due.by_participant.items()
            if member in ("", participant) and (net.cash or net.shares)
        )
        keys, token = live_page(wanted, " ".join, request)
        return clearing_pb2.ListObligationsResponse(
            obligations=[self._message(*key) for key in keys], next_page_token=token
        )

    def _participant(self, request: clearing_pb2.ListObligationsRequest) -> str:
        if request.account and request.member:
            raise Malformed("Name an account or a member, not both.")
        if request.account:
            return self._reference_data.member_of(request.account)
        return self._reference_data.checked_member(request.member) if request.member else self._core.caller.member

    def _message(self, day: str, participant: str) -> clearing_pb2.Obligation:
        net = self._dates[day].by_participant[participant]
        return clearing_pb2.Obligation(
            date=day,
            cash=money.text(net.cash),
            shares={symbol: money.text(quantity) for symbol, quantity in net.shares.items()},
            member=participant,
            settled=self._dates[day].settled,
        )
