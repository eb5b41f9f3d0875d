"""A run's outcome, as data and as text."""

from dataclasses import dataclass
from typing import Any

from kaisho_domain import money, times
from kaisho_sim.stress.statistics import STAGES, RunStatistics


@dataclass
class Outcome:
    venue: str
    currency: str
    seed: int
    accounts: int
    leverage: str
    statistics: RunStatistics
    orders: int
    refusals: dict[str, int]
    negative_accounts: int
    # In the venue's currency: what those accounts owe at the end, and the losses that the venue itself bore.
    uncovered_loss: int
    still_liquidating: int
    # What the insurance fund gained or lost; None where there is none.
    insurance_fund_change: int | None
    balanced: bool
    breaks: list[str]
    state_hash: str

    def as_json(self) -> dict[str, Any]:
        statistics = self.statistics
        return {
            "venue": self.venue,
            "symbols": statistics.symbols,
            "currency": self.currency,
            "seed": self.seed,
            "accounts": self.accounts,
            "leverage": self.leverage,
            "start": times.instant_text(statistics.start_ns),
            "end": times.instant_text(statistics.end_ns),
            "orders": self.orders,
            "refusals": dict(sorted(self.refusals.items())),
            "trades": statistics.trades,
            "halts": len(statistics.halts),
            "halt_list": [
                {
                    "symbol": halt.symbol,
                    "rule": halt.rule,
                    "start": times.instant_text(halt.start_ns),
                    "end": times.instant_text(halt.end_ns) if halt.end_ns else None,
                }
                for halt in statistics.halts
            ],
            "margin_calls": statistics.notices["margin_call"],
            "liquidations": statistics.notices["liquidation_started"],
            "liquidated_accounts": len(statistics.liquidated),
            "stages": {stage: statistics.steps[stage] for stage in STAGES},
            "still_liquidating": self.still_liquidating,
            "deficits": statistics.notices["deficit"],
            "negative_accounts": self.negative_accounts,
            "uncovered_loss": money.text(self.uncovered_loss),
            "pool_change": None if self.insurance_fund_change is None else money.text(self.insurance_fund_change),
            "balanced": self.balanced,
            "breaks": self.breaks,
            "state_hash": self.state_hash,
        }

    def heading(self) -> str:
        statistics = self.statistics
        return (
            f"{', '.join(statistics.symbols)} from {times.instant_text(statistics.start_ns)} to "
            f"{times.instant_text(statistics.end_ns)}: {self.accounts:,} traders at up to {self.leverage}x, "
            f"seed {self.seed}"
        )

    def figures(self) -> list[tuple[str, str]]:
        statistics = self.statistics
        refused = ", ".join(f"{rule} {number:,}" for rule, number in sorted(self.refusals.items()))
        rows = [
            ("Orders", f"{self.orders:,}"),
            ("Refusals", refused or "0"),
            ("Trades", f"{statistics.trades:,}"),
            ("Halts", f"{len(statistics.halts):,}"),
            ("Margin calls", f"{statistics.notices['margin_call']:,}"),
            (
                "Liquidations",
                f"{statistics.notices['liquidation_started']:,}, of {len(statistics.liquidated):,} accounts",
            ),
            *(
                (f"  {stage_name(statistics, stage)}", f"{statistics.steps[stage]:,} steps")
                for stage in stages_reached(statistics)
            ),
            ("Still being liquidated", f"{self.still_liquidating:,}"),
            ("Accounts below zero", f"{self.negative_accounts:,}"),
            ("Uncovered loss", self._amount(self.uncovered_loss)),
        ]
        if self.insurance_fund_change is not None:
            rows.append(("Liquidity pool's gain", self._amount(self.insurance_fund_change)))
        rows.append(("Books", "balanced" if self.balanced else "NOT BALANCED"))
        return [*rows, *(("  Break", reason) for reason in self.breaks), ("State hash", self.state_hash)]

    def as_text(self) -> str:
        rows = self.figures()
        width = max(len(name) for name, _ in rows)
        return "\n".join([self.venue, self.heading(), "", *(f"{name:<{width}}  {value}" for name, value in rows)])

    def _amount(self, units: int) -> str:
        whole, cents = divmod(money.divide_up(abs(units) * 100, money.ONE), 100)
        return f"{'-' * (units < 0)}{whole:,}.{cents:02d} {self.currency}"


def stages_reached(statistics: RunStatistics) -> list[str]:
    return [stage for stage in STAGES if statistics.steps[stage]]


def stage_name(statistics: RunStatistics, stage: str) -> str:
    return f"{stage.replace('_', '-').capitalize()} ({statistics.rules[stage]})"
