"""Keep an instrument's book from the NATS feed, and print its best bid and offer whenever they change.

KAISHO_ADDRESS=... KAISHO_KEY=... KAISHO_NATS_URL=... python examples/subscriber.py SYMBOL [LINES]
"""

import asyncio
import os
import sys

import kaisho
from kaisho.feed import Feed


async def main(symbol: str, lines: str = "") -> None:
    async with (
        kaisho.AsyncClient(os.environ["KAISHO_ADDRESS"], os.environ["KAISHO_KEY"]) as client,
        Feed(os.environ["KAISHO_NATS_URL"], client) as feed,
    ):
        # The book starts from a snapshot, and takes another by itself if it misses a message.
        book = await feed.book(symbol)
        latest, printed = "", 0
        while True:
            sides = (book.bids(1), book.asks(1))
            line = " / ".join(f"{side[0][1]:f} at {side[0][0]:f}" if side else "none" for side in sides)
            if line != latest:
                print(line, flush=True)
                latest, printed = line, printed + 1
            if str(printed) == lines:
                return
            await book.changed()


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
