"""An end date for a perpetual. It is listed again with an expiry, and from there ends like any dated contract."""

from dataclasses import replace

from kaisho.v1 import controls_pb2
from kaisho_domain import times
from kaisho_domain.refusals import Refusal
from kaisho_risk.controls.active_controls import ActiveControl, ActiveControls
from kaisho_risk.instruments.listings import Listings
from kaisho_rulebook.controls import EndDates
from kaisho_runtime.core import Core


class PerpetualEnds:
    def __init__(self, core: Core, listings: Listings, controls: ActiveControls, rules: EndDates) -> None:
        self._core, self._listings, self._controls, self._rules = core, listings, controls, rules
        controls.command(controls_pb2.SetEndDateRequest, self._set)
        controls.on_due["end_date"] = controls.remove
        controls.on_lift["end_date"] = self._lift

    def _set(self, request: controls_pb2.SetEndDateRequest) -> ActiveControl | Refusal:
        controls, rule, instrument = self._controls, self._rules.rule, self._listings.named(request.symbol)
        due_ns, symbol = controls.future(request.due_time_ns, "end date"), instrument.symbol
        earlier = [each for each in controls.for_everyone("end_date") if each.symbol == symbol]
        perpetual = instrument.kind in ("linear", "inverse") and (earlier or not instrument.expiry_ns)
        if not (perpetual and self._rules.covers(instrument.product)):
            return Refusal(rule, f"{symbol} is not a perpetual that can be given an end date.")
        if refusal := self._too_near(min(due_ns, instrument.expiry_ns or due_ns)):
            return refusal
        what = f"{symbol} ends at {controls.when(due_ns)}, when its orders expire and its positions are settled."
        control = controls.impose(
            ActiveControl(kind="end_date", rule=rule, description=what, account="", symbol=symbol, due_ns=due_ns),
            request.reason,
        )
        for each in earlier:
            controls.remove(each)
        self._listings.add(replace(instrument, expiry_ns=due_ns))
        return control

    def _lift(self, control: ActiveControl) -> Refusal | None:
        refusal, instrument = self._too_near(control.due_ns), self._listings.live.get(control.symbol)
        if refusal is None and instrument is not None:
            self._listings.add(replace(instrument, expiry_ns=0))
        return refusal

    def _too_near(self, due_ns: int) -> Refusal | None:
        """Matching and funding act on the date by their own clocks, so they must hear of a change before it."""
        if due_ns - self._core.now_ns >= self._rules.notice:
            return None
        notice = times.duration_text(self._rules.notice)
        return Refusal(self._rules.rule, f"{self._controls.when(due_ns)} is less than {notice} away.")
