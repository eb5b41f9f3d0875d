"""Surveillance, and the measuring of market makers."""

from fractions import Fraction

from pydantic import Field

from kaisho_domain.times import DAY, HOUR, MINUTE, SECOND
from kaisho_rulebook.markets import Markets
from kaisho_rulebook.values import Duration, Name, Period, ProductMechanism, Ratio, Section, TimeOfDay


class Detector(Section):
    """A pattern that surveillance looks for, with or without its table in the file."""

    enabled: bool = True
    """Whether to look for it."""


class CircularTrading(Detector):
    """A few parties pass a quantity round among themselves, and each ends about where it began."""

    window: Duration = 10 * MINUTE
    """How far back trades count."""
    max_parties: int = Field(default=5, ge=2, le=12)
    """The largest ring."""
    laps: int = Field(default=2, ge=1, le=16)
    """How often each party must have both bought and sold inside the ring."""
    min_trades: int = Field(default=6, ge=2, le=32)
    """The fewest trades inside the ring."""
    inside_share: Ratio = Fraction(3, 4)
    """The least share of each party's volume that is with the others."""
    max_net: Ratio = Fraction(1, 10)
    """The most that a party's purchases and sales inside the ring may differ, as a share of their sum."""


class Spoofing(Detector):
    """Large orders are shown on one side, their owner trades on the other, and the orders are withdrawn.

    A pattern that meets every figure here raises an alert at once. One that falls short scores less, and must repeat.
    """

    max_age: Duration = MINUTE
    """How long before the trade the orders may have been placed or repriced."""
    distance: Ratio = Fraction(1, 50)
    """How near to the trade's price they must be. Moving one beyond this withdraws it."""
    prompt: Duration = 5 * SECOND
    """How soon after them an order on the other side must come. A later one counts only if the pattern is repeated."""
    repeated_within: Duration = 10 * MINUTE
    """How soon it must be repeated. Slower repeats score less."""
    size_multiple: Ratio = Fraction(5)
    """Their least total, as a multiple of other parties' average resting order."""
    maker_size_multiple: Ratio = Fraction(10)
    """The same for a party that has lately had ten resting orders filled, since a market maker leans its quotes."""
    book_share: Ratio = Fraction(1, 10)
    """Their least total, as a share of all that rests on their side."""
    imbalance: Ratio = Fraction(3)
    """Their least total, as a multiple of what the party traded and still shows on the other side."""
    max_imbalance: Ratio = Fraction(100)
    """Beyond this multiple the trade is too slight to be their purpose, and counts only if the pattern is repeated."""
    withdrawn_within: Duration = 30 * SECOND
    """How soon after the trade they must go."""
    withdrawn_share: Ratio = Fraction(7, 10)
    """How much of them must go unfilled."""
    layers: int = Field(default=3, ge=2)
    """At this many prices or more, the alert is for layering."""
    across_instruments: bool = True
    """Whether a trade in another instrument on the same underlying counts, if the pattern is repeated."""
    across_parties: bool = True
    """Whether another party's trades count, if they keep coinciding with the orders."""
    coincidences: int = Field(default=3, ge=2, le=16)
    """How often they must coincide, if neither party does anything else. Otherwise it takes more."""


class QuoteStuffing(Detector):
    """A burst of orders that are replaced as fast as they are sent."""

    window: Period = 2 * SECOND
    """The length of a burst."""
    replacements: int = Field(default=150, ge=10)
    """The fewest in a burst. An amendment is one, and so is a new order with a cancellation."""
    max_trades: Ratio = Fraction(1, 50)
    """The most trades in the burst, for each replacement."""
    surge: Ratio = Fraction(5)
    """The burst's least pace, as a multiple of the party's own before it."""
    baseline: Period = 5 * MINUTE
    """That earlier pace is taken over one to two of these."""


class OrderToTradeRatio(Detector):
    """Orders / trades - 1, for each member, instrument and day in the venue's zone."""

    max_by_count: Ratio = Fraction(1000)
    """The highest ratio by number."""
    max_by_volume: Ratio = Fraction(10_000)
    """The highest ratio by quantity."""
    min_orders: int = Field(default=2000, ge=1)
    """With fewer orders than this in the day, neither ratio raises an alert."""


class MomentumIgnition(Detector):
    """A party drives the price one way with a run of orders, then trades back at the price it made."""

    window: Duration = 30 * SECOND
    """The longest pause within a run."""
    min_orders: int = Field(default=4, ge=1)
    """The fewest orders in a run, each of which took liquidity."""
    move: Ratio = Fraction(15, 10_000)
    """The least that the price moves, from the start of the run until the party turns round."""
    pressure: Ratio = Fraction(3, 1000)
    """Or the least that the run's own steps add up to, where the market went the other way."""
    volume_share: Ratio = Fraction(3, 10)
    """The run's least share of all that was taken on its side while the price moved."""
    turned_within: Duration = MINUTE
    """How soon after the run the party must begin to trade back."""
    unwound_within: Duration = 2 * MINUTE
    """How soon after the run it must have done so."""
    unwound_share: Ratio = Fraction(1, 2)
    """How much of the run it must trade back, starting at once or at a better price than the run began from."""


class Marking(Detector):
    """A party moves the price just before it is used: at the close, an expiry, a daily fixing or a funding sample."""

    window: Period = 5 * MINUTE
    """How long is watched before the close, a daily fixing, or an expiry with no longer window in [final_prices]."""
    daily: tuple[TimeOfDay, ...] = ()
    """The times of day, beside the close, at which the price is used."""
    move: Ratio = Fraction(15, 10_000)
    """The least that the price moves the party's way while it trades, and stays moved at the window's end."""
    pressure: Ratio = Fraction(1, 400)
    """Or the least that its own trades' steps add up to, if the price then ends less than `move` against it."""
    volume_share: Ratio = Fraction(1, 4)
    """The least that the party took, net, as a share of all that was taken on its side from then to the end."""
    min_trades: int = Field(default=3, ge=1)
    """The fewest orders with which it did so."""
    last_within: Duration = MINUTE
    """How near to the end the last of them must be, unless the price is an average over the window."""
    surge: Ratio = Fraction(3, 2)
    """The least that it took, as a multiple of the most that it took in as long a time before the window."""
    baseline: Duration = 4 * HOUR
    """How far before the window that is looked for."""
    gross_move: Ratio = Fraction(1, 200)
    """A move this large, with `gross_share`, is marking whatever the orders' number and time, or the party's habit."""
    gross_share: Ratio = Fraction(1, 2)
    """The share of what was taken that goes with `gross_move`."""
    sample_lead: Duration = 5 * SECOND
    """How long before a funding sample a trade or quote counts, and how soon after it the quote must be cancelled."""
    sample_move: Ratio = Fraction(7, 10_000)
    """The least that the trades move the price, or that the quote is beyond the last trade."""
    sample_size_multiple: Ratio = Fraction(5)
    """Trades of this many times the average order that takes liquidity count even if a deep book absorbs them."""
    samples: int = Field(default=3, ge=1, le=32)
    """How many samples must be pushed the same way."""
    samples_within: Period = 30 * MINUTE
    """The time in which they must fall."""


class FrontRunning(Detector):
    """A member on its own account, or a house account, trades just ahead of a client's large order."""

    window: Duration = 30 * SECOND
    """How long before the client's order the firm's trades count."""
    size_multiple: Ratio = Fraction(5)
    """The client's smallest order, as a multiple of the instrument's average trade."""
    min_share: Ratio = Fraction(2, 25)
    """The least that the firm took, as a share of the client's order."""
    advantage: Ratio = Fraction(3, 10_000)
    """The least by which the client's price is worse than the firm's."""
    baseline: Duration = 30 * MINUTE
    """How far back the firm's other trades show its habit."""
    baseline_share: Ratio = Fraction(1, 2)
    """The least share of all it traded in that time that it took, net, just ahead of the client."""


class InsiderDealing(Detector):
    """A party builds an unusual position, the right way, before an announcement that compliance enters afterwards."""

    lookback: Period = DAY
    """How long before the announcement trades count, unless compliance says otherwise."""
    memory: Period = 14 * DAY
    """How long each party's dealing is remembered."""
    lookback_multiple: int = Field(default=8, ge=1, le=1024)
    """Dealing up to this many times as far back counts too, with a lower score, unless compliance gives a lookback."""
    reaction: Period = HOUR
    """How long after the announcement the price shows which way the news went."""
    move: Ratio = Fraction(1, 100)
    """The least move that shows it."""
    size_multiple: Ratio = Fraction(40)
    """The smallest position, as a multiple of the instrument's average trade. What resting orders built counts half."""
    urgent_orders: int = Field(default=3, ge=1)
    """A position that this many orders built by taking liquidity need only reach `urgent_multiple`."""
    urgent_multiple: Ratio = Fraction(8)
    """The smallest such position, as a multiple of the average order that takes liquidity."""
    one_way: Ratio = Fraction(7, 10)
    """The least share of the party's volume in the lookback that the position makes up."""
    surge: Ratio = Fraction(3)
    """The smallest position, as a multiple of the largest that the party built earlier in as long a time."""


class PumpAndDump(Detector):
    """A party gathers a position while the price is calm, and sells it into a sharp rise that does not last.

    The same is looked for with a short position and a fall.
    """

    move: Ratio = Fraction(1, 5)
    """The gain from the price it paid to the price it sold at. Under half of this never counts."""
    window: Period = 2 * HOUR
    """The price is calm while it is within a quarter of `move` of its average over about this long."""
    gathered_within: Period = 7 * DAY
    """A position that has not changed for this long is an investment, and is not counted."""
    size_multiple: Ratio = Fraction(10)
    """The position, as a multiple of the average order that takes liquidity."""
    one_way: Ratio = Fraction(7, 10)
    """The share of the party's volume that the position makes up."""
    sold_share: Ratio = Fraction(1, 2)
    """How much of the position it sells into the rise."""
    reversal: Ratio = Fraction(33, 100)
    """How much of the rise must then be lost."""
    reversed_within: Period = DAY
    """How soon after the party began to sell that must happen."""


class PrearrangedTrading(Detector):
    """Two parties cross a very large trade in the book, and the price then moves far, which pays one of them."""

    size_multiple: Ratio = Fraction(50)
    """What they cross, as a multiple of the larger of the average trade and others' average resting order."""
    entered_within: Duration = MINUTE
    """How near in time their two orders are entered."""
    move: Ratio = Fraction(1, 10)
    """How far the price moves, in any instrument on the underlying but an option. Under half of this never counts."""
    window: Period = HOUR
    """How soon it moves. Up to four times as long counts, with a lower score."""


class Surveillance(Section):
    """What raises an alert. Every venue has this, with or without the table."""

    rule: Name | None = None
    """The id that alerts name, other than for wash trades."""
    wash_trade_rule: Name = "C-18"
    """The id that an alert for a trade between accounts of one beneficial owner names."""
    quiet: Duration = 10 * MINUTE
    """A pattern that recurs within this time is the same episode, and adds to its alert instead of raising another."""
    case_gap: Duration = 30 * DAY
    """An alert joins an open case about one of its parties, unless that case has had none for this long."""
    circular_trading: CircularTrading = Field(default_factory=CircularTrading)
    spoofing: Spoofing = Field(default_factory=Spoofing)
    quote_stuffing: QuoteStuffing = Field(default_factory=QuoteStuffing)
    order_to_trade_ratio: OrderToTradeRatio = Field(default_factory=OrderToTradeRatio)
    momentum_ignition: MomentumIgnition = Field(default_factory=MomentumIgnition)
    marking: Marking = Field(default_factory=Marking)
    front_running: FrontRunning = Field(default_factory=FrontRunning)
    insider_dealing: InsiderDealing = Field(default_factory=InsiderDealing)
    pump_and_dump: PumpAndDump = Field(default_factory=PumpAndDump)
    prearranged_trading: PrearrangedTrading = Field(default_factory=PrearrangedTrading)


class MarketMaking(ProductMechanism):
    """Measure how much of the time each member quotes both sides on its own account."""

    size_tolerance: Ratio
    """The most by which its total bid and ask sizes may differ, as a share of the larger."""
    max_spread: Ratio
    """The most by which its best ask may be over its best bid."""
    presence: Ratio
    """The least share of the instrument's uptime for which it must quote so."""
    period: Period
    """How far back that is measured, and how long a declaration of intent lasts."""


class Records(Section):
    """How the venue is named in order records and transaction reports."""

    mic: str = Field(default="", pattern=r"^([A-Z0-9]{4})?$")
    """Its ISO 10383 market identifier."""
    lei: str = Field(default="", pattern=r"^([A-Z0-9]{18}[0-9]{2})?$")
    """Its operator's legal entity identifier."""


class Oversight(Markets):
    surveillance: Surveillance = Field(default_factory=Surveillance)
    market_making: MarketMaking | None = None
    records: Records = Field(default_factory=Records)
