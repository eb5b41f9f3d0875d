"""A run as one HTML page that needs no script and no network. Floats here only place things on the chart."""

from collections.abc import Iterator
from html import escape
from typing import Final

from kaisho_domain import money, times
from kaisho_sim.stress.report import Outcome, stage_name, stages_reached
from kaisho_sim.stress.statistics import RunStatistics

MAX_HALTS_LISTED: Final = 100

_LEFT: Final = 90
_WIDTH: Final = 890
_PRICES: Final = (20, 310)
_STEPS: Final = (350, 470)
_TIME_STEPS: Final = (
    *(minutes * times.MINUTE for minutes in (1, 2, 5, 10, 30, 60, 120, 180, 360, 720)),
    *(days * times.DAY for days in (1, 2, 7, 14, 30, 91, 182, 365, 1461)),
)
# Told apart with any common kind of colour blindness.
_COLOURS: Final = {
    "sell_out": "#d55e00",
    "partial": "#e69f00",
    "full": "#d55e00",
    "assignment": "#009e73",
    "covered": "#56b4e9",
    "unwind": "#cc79a7",
}
_STYLE: Final = """
:root { color-scheme: light dark; --ink: #1c2330; --faint: #667085; --line: #e2e6ec; --paper: #fff; }
@media (prefers-color-scheme: dark) { :root { --ink: #e6e9ef; --faint: #98a2b3; --line: #2c3442; --paper: #12161d; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); margin: 2rem auto;
  max-width: 1000px; padding: 0 1rem; }
h1 { font-size: 1.5rem; margin: 0; } h2 { font-size: 1.1rem; margin-top: 2rem; } p { color: var(--faint); }
figure { margin: 0; overflow-x: auto; } svg { width: 100%; min-width: 640px; }
svg text { fill: var(--faint); font-size: 12px; } svg line { stroke: var(--line); }
.key span { margin-right: 1.2rem; display: inline-block; }
.key i { display: inline-block; width: .8em; height: .8em; margin-right: .4em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: .25rem 2rem .25rem 0; border-bottom: 1px solid var(--line); }
th { white-space: pre; font-weight: 500; } td { overflow-wrap: anywhere; }
"""
_RANGE: Final = "#7aa7d980"
_HALT: Final = "#8a8f9950"
_CALL: Final = "#8e5bd0"


def page(outcome: Outcome) -> str:
    statistics, title = outcome.statistics, escape(f"Stress run: {outcome.venue}")
    figures = "".join(f"<tr><th>{escape(name)}</th><td>{escape(value)}</td></tr>" for name, value in outcome.figures())
    chart = "\n".join(
        [*_time_axis(statistics), *_halts(statistics), *_prices(statistics, outcome.currency), *_steps(statistics)]
    )
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{_STYLE}</style>
<h1>{title}</h1>
<p>{escape(outcome.heading())}. The prices are the file's; the traders and market makers are synthetic.</p>
<figure><svg viewBox="0 0 1000 500" role="img" aria-label="Prices, halts and liquidations over time">
{chart}
</svg></figure>
<p class="key">{_key(statistics)}</p>
<h2>Outcome</h2>
<table>{figures}</table>
{_halt_table(statistics)}
</html>
"""


def _key(statistics: RunStatistics) -> str:
    entries = [(_RANGE, "Outside price, low to high"), ("var(--ink)", f"Last trade in {statistics.symbols[0]}")]
    entries += [(_HALT, "Halt")] * bool(statistics.halts) + [(_CALL, "Margin calls")] * bool(
        statistics.notices["margin_call"]
    )
    entries += [(_COLOURS[stage], stage_name(statistics, stage)) for stage in stages_reached(statistics)]
    return "".join(f'<span><i style="background:{colour}"></i>{escape(name)}</span>' for colour, name in entries)


def _halt_table(statistics: RunStatistics) -> str:
    if not statistics.halts:
        return ""
    rows = "".join(
        f"<tr><td>{escape(halt.symbol)}</td><td>{escape(halt.rule)}</td><td>{_when(halt.start_ns)}</td>"
        f"<td>{_when(halt.end_ns) if halt.end_ns else 'past the end of the run'}</td></tr>"
        for halt in statistics.halts[:MAX_HALTS_LISTED]
    )
    more = f"<p>The first {MAX_HALTS_LISTED} are listed.</p>" * (len(statistics.halts) > MAX_HALTS_LISTED)
    head = "<tr><th>Instrument</th><th>Rule</th><th>From (UTC)</th><th>Until</th></tr>"
    return f"<h2>Halts</h2>\n<table>{head}{rows}</table>{more}"


def _when(time_ns: int) -> str:
    return f"{times.local(time_ns):%Y-%m-%d %H:%M:%S}"


def _x(statistics: RunStatistics, time_ns: int) -> float:
    return _LEFT + _WIDTH * min(1, (time_ns - statistics.start_ns) / (statistics.end_ns - statistics.start_ns))


def _time_axis(statistics: RunStatistics) -> Iterator[str]:
    step_ns = next(
        (each for each in _TIME_STEPS if statistics.end_ns - statistics.start_ns <= 9 * each), _TIME_STEPS[-1]
    )
    for time_ns in range(money.step_up(statistics.start_ns, step_ns), statistics.end_ns + 1, step_ns):
        x, moment = _x(statistics, time_ns), times.local(time_ns)
        label = f"{moment:%H:%M}" if time_ns % times.DAY else f"{moment:%Y-%m-%d}"
        yield f'<line x1="{x:.1f}" x2="{x:.1f}" y1="{_PRICES[0]}" y2="{_STEPS[1]}"/>'
        yield f'<text x="{x:.1f}" y="{_STEPS[1] + 20}" text-anchor="{"end" if x > 960 else "middle"}">{label}</text>'
    yield f'<text x="0" y="{_STEPS[1] + 20}">UTC</text>'


def _halts(statistics: RunStatistics) -> Iterator[str]:
    for halt in statistics.halts:
        left, right = _x(statistics, halt.start_ns), _x(statistics, halt.end_ns or statistics.end_ns)
        tip = f"{halt.rule} halt from {_when(halt.start_ns)}"
        yield _box(left, _PRICES[0], max(1, right - left), _STEPS[1] - _PRICES[0], _HALT, tip)


def _prices(statistics: RunStatistics, currency: str) -> Iterator[str]:
    prices = [price for slot in statistics.slots for price in (slot.low, slot.high, slot.last) if price]
    step = _round_step(max(max(prices) - min(prices), max(prices) // 1000))
    low, high = money.step_down(min(prices) - 1, step), money.step_up(max(prices), step)
    width = _WIDTH / len(statistics.slots)

    def y(price: int) -> float:
        return _PRICES[1] - (_PRICES[1] - _PRICES[0]) * (price - low) / (high - low)

    yield f'<text x="{_LEFT}" y="{_PRICES[0] - 8}">Price, {escape(currency)}</text>'
    for price in range(low, high + 1, step):
        yield _level(y(price), money.text(price) if step % money.ONE else f"{price // money.ONE:,}")
    points = []
    for place, slot in enumerate(statistics.slots):
        x = _LEFT + place * width
        if slot.low:
            tip = f"{money.text(slot.low)} to {money.text(slot.high)}"
            yield _box(x, y(slot.high), width, max(1, y(slot.low) - y(slot.high)), _RANGE, tip)
        if slot.last:
            points.append(f"{x + width / 2:.1f},{y(slot.last):.1f}")
        if slot.margin_calls:
            yield _box(x, _PRICES[1] + 4, max(width, 6), 10, _CALL, f"{slot.margin_calls} margin calls")
    yield f'<polyline points="{" ".join(points)}" fill="none" stroke="var(--ink)" stroke-width="1.2"/>'


def _steps(statistics: RunStatistics) -> Iterator[str]:
    most = max(1, *(slot.steps.total() for slot in statistics.slots))
    step = _round_step(2 * most)
    top, width = money.step_up(most, step), _WIDTH / len(statistics.slots)
    unit = (_STEPS[1] - _STEPS[0]) / top
    yield f'<text x="{_LEFT}" y="{_STEPS[0] - 8}">Liquidation steps</text>'
    for number in range(0, top + 1, step):
        yield _level(_STEPS[1] - number * unit, f"{number:,}")
    for place, slot in enumerate(statistics.slots):
        y = float(_STEPS[1])
        for stage in stages_reached(statistics):
            if number := slot.steps[stage]:
                y -= number * unit
                tip = f"{stage_name(statistics, stage)}: {number}"
                yield _box(_LEFT + place * width, y, width, number * unit, _COLOURS[stage], tip)


def _round_step(span: int) -> int:
    """1, 2 or 5 times a power of ten, which cuts the span into at most eight."""
    return next(step for power in range(40) for digit in (1, 2, 5) if span <= 8 * (step := digit * int(10**power)))


def _level(y: float, label: str) -> str:
    return (
        f'<line x1="{_LEFT}" x2="{_LEFT + _WIDTH}" y1="{y:.1f}" y2="{y:.1f}"/>'
        f'<text x="{_LEFT - 8}" y="{y + 4:.1f}" text-anchor="end">{label}</text>'
    )


def _box(x: float, y: float, width: float, height: float, colour: str, tip: str) -> str:
    return (
        f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{colour}">'
        f"<title>{escape(tip)}</title></rect>"
    )
