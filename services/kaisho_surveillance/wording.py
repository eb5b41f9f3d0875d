"""The pieces that alerts' sentences share."""

from fractions import Fraction

from kaisho_domain import money, times
from kaisho_domain.instruments import BUY

_MILLISECOND = 1_000_000


def bought_or_sold(side: int) -> str:
    return "bought" if side == BUY else "sold"


def percent(part: int, whole: int) -> str:
    return money.percent_text(round(Fraction(part, whole), 4))


def moved(before: int, after: int) -> str:
    change = f"{'up' if after >= before else 'down'} {percent(abs(after - before), before)}"
    return f"{change} from {money.text(before)} to {money.text(after)}"


def elapsed(duration_ns: int) -> str:
    step_ns = times.SECOND if duration_ns >= 2 * times.SECOND else _MILLISECOND
    return times.duration_text(money.step_up(duration_ns, step_ns))


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
