"""A run's outcome, as data and as text."""

from dataclasses import dataclass
from typing import Any

from kaisho_domain import money, times
from kaisho_sim.stress.tally import STAGES, Tally


@dataclass
class Outcome:
    venue: str
    currency: str
    seed: int
    accounts: int
    leverage: str
    tally: Tally
    orders: int
    refusals: dict[str, int]
    negative_accounts: int
    # What those accounts owe at the end, and what the venue made good that no pool could, in the venue's currency.
    uncovered_loss: int
    still_liquidating: int
    # What the liquidity pool gained or lost; None where there is none.
    pool_change: int | None
    balanced: bool
    breaks: list[str]
    state_hash: str

    def as_json(self) -> dict[str, Any]:
        tally = self.tally
        return {
            "venue": self.venue,
            "symbols": tally.symbols,
            "currency": self.currency,
            "seed": self.seed,
            "accounts": self.accounts,
            "leverage": self.leverage,
            "start": times.instant_text(tally.start_ns),
            "end": times.instant_text(tally.end_ns),
            "orders": self.orders,
            "refusals": dict(sorted(self.refusals.items())),
            "trades": tally.trades,
            "halts": len(tally.halts),
            "halt_list": [
                {
                    "symbol": halt.symbol,
                    "rule": halt.rule,
                    "start": times.instant_text(halt.start_ns),
                    "end": times.instant_text(halt.end_ns) if halt.end_ns else None,
                }
                for halt in tally.halts
            ],
            "margin_calls": tally.notices["margin_call"],
            "liquidations": tally.notices["liquidation_started"],
            "liquidated_accounts": len(tally.liquidated),
            "stages": {stage: tally.steps[stage] for stage in STAGES},
            "still_liquidating": self.still_liquidating,
            "deficits": tally.notices["deficit"],
            "negative_accounts": self.negative_accounts,
            "uncovered_loss": money.text(self.uncovered_loss),
            "pool_change": None if self.pool_change is None else money.text(self.pool_change),
            "balanced": self.balanced,
            "breaks": self.breaks,
            "state_hash": self.state_hash,
        }

    def heading(self) -> str:
        tally = self.tally
        return (
            f"{', '.join(tally.symbols)} from {times.instant_text(tally.start_ns)} to "
            f"{times.instant_text(tally.end_ns)}: {self.accounts:,} traders at up to {self.leverage}x, seed {self.seed}"
        )

    def figures(self) -> list[tuple[str, str]]:
        tally = self.tally
        refused = ", ".join(f"{rule} {number:,}" for rule, number in sorted(self.refusals.items()))
        rows = [
            ("Orders", f"{self.orders:,}"),
            ("Refusals", refused or "0"),
            ("Trades", f"{tally.trades:,}"),
            ("Halts", f"{len(tally.halts):,}"),
            ("Margin calls", f"{tally.notices['margin_call']:,}"),
            ("Liquidations", f"{tally.notices['liquidation_started']:,}, of {len(tally.liquidated):,} accounts"),
            *((f"  {stage_name(tally, stage)}", f"{tally.steps[stage]:,} steps") for stage in stages_reached(tally)),
            ("Still being liquidated", f"{self.still_liquidating:,}"),
            ("Accounts below zero", f"{self.negative_accounts:,}"),
            ("Uncovered loss", self._amount(self.uncovered_loss)),
        ]
        if self.pool_change is not None:
            rows.append(("Liquidity pool's gain", self._amount(self.pool_change)))
        rows.append(("Books", "balanced" if self.balanced else "NOT BALANCED"))
        return [*rows, *(("  Break", reason) for reason in self.breaks), ("State hash", self.state_hash)]

    def as_text(self) -> str:
        rows = self.figures()
        width = max(len(name) for name, _ in rows)
        return "\n".join([self.venue, self.heading(), "", *(f"{name:<{width}}  {value}" for name, value in rows)])

    def _amount(self, units: int) -> str:
        whole, cents = divmod(money.divide_up(abs(units) * 100, money.ONE), 100)
        return f"{'-' * (units < 0)}{whole:,}.{cents:02d} {self.currency}"


def stages_reached(tally: Tally) -> list[str]:
    return [stage for stage in STAGES if tally.steps[stage]]


def stage_name(tally: Tally, stage: str) -> str:
    return f"{stage.replace('_', '-').capitalize()} ({tally.rules[stage]})"
