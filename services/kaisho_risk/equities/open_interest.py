"""Members report their margin open interest, and the venue publishes the totals."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Final

from kaisho.v1 import equities_pb2 as api
from kaisho_domain import money, times
from kaisho_domain.events.equities import OpenInterestPublished
from kaisho_domain.events.risk import Announcement, Configured
from kaisho_domain.instruments import Instrument
from kaisho_domain.stored import Stored, stored
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.equities import issue_lists
from kaisho_risk.equities.issues import Issues
from kaisho_rulebook.calendars import WEEKDAYS, Calendar
from kaisho_rulebook.equities import OpenInterestReports
from kaisho_runtime.core import Core
from kaisho_runtime.history import Row, Span, Table, span_of
from kaisho_runtime.logged import Logged

_FIGURES: Final = ("standardized_long", "standardized_short", "negotiable_long", "negotiable_short")
_DAY: Final = timedelta(days=1)
# A row's key is its day, then this many bits for its place in that day's list.
_PLACE_BITS: Final = 24


@stored("risk.ReportedOpenInterest")
@dataclass(slots=True)
class ReportedOpenInterest(Stored):
    """By member and symbol."""

    figures: dict[str, dict[str, list[int]]] = field(default_factory=dict)


class OpenInterest:
    def __init__(
        self, core: Core, accounts: Accounts, rule: OpenInterestReports, calendar: Calendar, issues: Issues
    ) -> None:
        self._core, self._accounts, self._rule, self._calendar = core, accounts, rule, calendar
        self._issues = issues
        self._reported = core.keep(ReportedOpenInterest).figures
        self._timer = core.timer("open_interest", self._publish)
        issue_lists.command(core, api.ReportOpenInterestRequest, rule.rule, self._read, self._report)

    def configured(self, _: Configured) -> None:
        self._schedule()

    def delisted(self, instrument: Instrument) -> None:
        for figures in self._reported.values():
            figures.pop(instrument.symbol, None)

    def _report(self, request: api.ReportOpenInterestRequest, reports: list[tuple[str, list[int]]]) -> None:
        member = request.member or self._core.caller.member
        self._accounts.of_member(member)
        kept = {} if request.complete else self._reported.get(member, {})
        self._reported[member] = {symbol: each for symbol, each in (kept | dict(reports)).items() if any(each)}

    def _read(self, _: object, item: api.MarginOpenInterest) -> tuple[str, list[int]]:
        figures = [issue_lists.shares(getattr(item, name), name.replace("_", " ") + " position") for name in _FIGURES]
        return self._issues.named(item.symbol).symbol, figures

    def _schedule(self) -> None:
        zone = self._core.rulebook.zone
        day = times.local(times.next_daily(self._core.now_ns, self._rule.at, zone), zone).date()
        self._timer.set(times.on_day(self._calendar.on_or_after(day), self._rule.at, zone))

    def _publish(self, _: str) -> None:
        day = times.local(self._core.now_ns, self._core.rulebook.zone).date()
        week_end = day + (WEEKDAYS.index(self._rule.weekday) - day.weekday()) % 7 * _DAY
        weekly = self._calendar.on_or_before(week_end) == day
        issues = self._issues.by_symbol
        totals = {symbol: [0, 0, 0, 0] for symbol in sorted(issues) if weekly or issues[symbol].measures}
        for reported in self._reported.values():
            for symbol, figures in reported.items():
                if symbol in totals:
                    totals[symbol] = [total + each for total, each in zip(totals[symbol], figures, strict=True)]
        if totals:
            self._core.emit(OpenInterestPublished(day.isoformat(), weekly, list(totals.items())))
            scope = "every issue" if weekly else "the issues under a margin measure"
            text = f"Margin open interest in {scope} has been published for {day}."
            self._core.emit(Announcement("open_interest", self._rule.rule, text))
        self._schedule()


OPEN_INTEREST: Final = Table(
    "open_interest", api.PublishedOpenInterest, filters=("symbol",), decimals=" ".join(_FIGURES), rewritten=True
)


def rows(logged: Logged) -> Iterable[Row]:
    for published in logged.events((OpenInterestPublished,)):
        first = date.fromisoformat(published.day).toordinal() << _PLACE_BITS
        for key, (symbol, figures) in enumerate(published.totals, first):
            message = api.PublishedOpenInterest(
                date=published.day,
                symbol=symbol,
                weekly=published.weekly,
                **dict(zip(_FIGURES, map(money.text, figures), strict=True)),
            )
            yield Row(OPEN_INTEREST, (), key, message)


def span(request: api.ListOpenInterestRequest) -> Span:
    every_day = span_of(OPEN_INTEREST, request)
    if not request.date:
        return every_day
    day = times.parse_date(request.date).toordinal()
    return every_day._replace(first=day << _PLACE_BITS, last=((day + 1) << _PLACE_BITS) - 1)
