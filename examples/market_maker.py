"""Quote both sides around a fair price, and lean against what has been bought or sold.

KAISHO_ADDRESS=... KAISHO_KEY=... python examples/market_maker.py ACCOUNT SYMBOL FAIR_PRICE [FILLS]
"""

import asyncio
import os
import sys
from decimal import Decimal

import kaisho

LOTS = 10
HALF_SPREAD_TICKS = 5


async def make_market(client: kaisho.AsyncClient, account: str, symbol: str, fair: Decimal, fills: int | None) -> None:
    instrument = next(each for each in await client.instruments(symbol) if each.symbol == symbol)
    size, tick = instrument.lot * LOTS, instrument.tick
    position = Decimal(0)

    async def quote() -> None:
        # A tick lower for every lot bought, so that the next trade is likelier to be a sale.
        middle = (fair // tick - position / instrument.lot) * tick
        bid, ask = middle - HALF_SPREAD_TICKS * tick, middle + HALF_SPREAD_TICKS * tick
        # Calls made together are batched, and take effect in this order.
        await asyncio.gather(
            client.cancel_all(account, symbol),
            client.place(account, "buy", size, symbol, price=bid, post_only=True),
            client.place(account, "sell", size, symbol, price=ask, post_only=True),
        )
        print(f"position {position:f}, quoting {bid:f} / {ask:f}", flush=True)

    # Subscribing first means that no fill is missed, even if the connection drops.
    with await client.reports(account) as reports:
        try:
            await quote()
            async for report in reports:
                if report.kind == "fill" and report.fill and report.symbol == symbol:
                    position += report.fill.quantity if report.side == "buy" else -report.fill.quantity
                    await quote()
                    if fills is not None and (fills := fills - 1) == 0:
                        break
        finally:
            await client.cancel_all(account, symbol)


async def main(account: str, symbol: str, fair: str, fills: str = "") -> None:
    async with kaisho.AsyncClient(os.environ["KAISHO_ADDRESS"], os.environ["KAISHO_KEY"]) as client:
        await make_market(client, account, symbol, Decimal(fair), int(fills) if fills else None)


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
