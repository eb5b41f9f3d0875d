"""Openings that the stories on `cf-mtf` share. While a book is one-sided, its mark is the index (MT-9)."""

from itertools import count

from support.story import Story

PERPETUAL, ETHER, INVERSE = "PF_XBTUSD", "PF_ETHUSD", "PI_XBTUSD"
FUTURE, CALL, PUT = "FF_XBTUSD_260327", "OF_XBTUSD_260327_50000_C", "OF_XBTUSD_260327_50000_P"

_ids = count()


def mtf(symbol=PERPETUAL, start="2026-03-02T10:00:10Z", fees=False, changes=None, **deposits):
    """BTC at 50,000 and ETH at 2,000; `m` and `n` are rich. Accounts are in BTC if the symbol is inverse."""
    story = Story("cf-mtf", symbol, start, fees, **changes or {})
    asset, riches = ("BTC", 100_000) if symbol[1] == "I" else ("USD", 1_000_000_000)
    story.play("[{price: {asset: BTC, value: 50000}}, {price: {asset: ETH, value: 2000}}]")
    for name, amount in {"m": riches, "n": riches, **deposits}.items():
        story.play(f"- account: {{id: {name}, margin_currency: {asset}, deposit: {{{asset}: {amount}}}}}")
    return story


def trade(story, buyer, seller, quantity, price=50000, symbol=None):
    """The seller is the maker. Returns the id of the buyer's order."""
    number, terms = next(_ids), f"qty: {quantity}, price: {price}" + (f", symbol: {symbol}" if symbol else "")
    story.play(f"""
    - order: {{id: sell{number}, account: {seller}, side: sell, {terms}}}
    - order: {{id: buy{number}, account: {buyer}, side: buy, {terms}}}
      expect: {{status: filled}}
    """)
    return f"buy{number}"


def holds(story, account, expected):
    story.play(f"- portfolio: {account}\n  expect: {{{expected}}}")


def notices(story, account, kind=None):
    return [each for each in story.play(f"- notices: {account}")["notices"] if kind in (None, each["kind"])]


def steps(story, account):
    """Each step of its liquidations, as (rule, quantity, price, fee)."""
    found = notices(story, account, "liquidation_step")
    return [(each["rule"], each["quantity"], each["price"], each["fee"]) for each in found]


def long_one(fund=0, bid=None, **deposits):
    """`a` is long 1 from 50,000 on 1,000 USD. `fund` goes to the insurance fund, and `n` bids for 5 at `bid`."""
    story = mtf(a=1000, **deposits)
    trade(story, "a", "m", 1)
    if fund:
        story.play(f"- deposit: {{account: liquidity-pool, asset: USD, amount: {fund}}}")
    if bid:
        story.play(f"- order: {{id: bid, account: n, side: buy, qty: 5, price: {bid}}}")
    return story


def move(story, price, asset="BTC"):
    story.play(f"- price: {{asset: {asset}, value: {price}}}")
