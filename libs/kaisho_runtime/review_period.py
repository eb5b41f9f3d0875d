"""How long the services remember a trade, so that it can still be cancelled."""

from kaisho_domain.revisions import Mend
from kaisho_rulebook.trading import MAX_CANCELLABLE_TRADES
from kaisho_runtime.core import Core


def review_period_ns(core: Core) -> int:
    """For this long a trade is remembered however many follow it; 0 if the rules set no such period."""
    reviews = core.rulebook.reviews
    if reviews is None or not core.has(Mend.TRADES_KEPT_FOR_REVIEW):
        return 0
    return max(reviews.request_within or 0, reviews.consent_after or 0)


def remembered_effects(core: Core) -> int:
    """For how many trades a mechanism should remember what it would have to undo."""
    return MAX_CANCELLABLE_TRADES if review_period_ns(core) else core.rulebook.limits.cancellable_trades
