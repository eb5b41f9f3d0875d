"""What values an account on a venue with margin. None of it acts on an order."""

from kaisho_domain.revisions import Mend
from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.margin.equity import Valuer
from kaisho_risk.margin.funding import Funding
from kaisho_risk.margin.leverage import MarginRates
from kaisho_risk.margin.models import FlatModel, Model, TieredModel
from kaisho_risk.margin.monitor import MarginMonitor
from kaisho_risk.margin.order_losses import OrderLosses


class ValuationParts:
    def __init__(self, common: CommonParts, model: Model) -> None:
        core, accounts, listings, prices = common.core, common.accounts, common.listings, common.prices
        self.model = model
        self.funding = Funding(core, accounts, listings, common.ledger, common.notices, common.non_trading_days)
        self.valuer = Valuer(core, listings.all, model, self.funding, prices)
        self.monitor = MarginMonitor(core, accounts, listings, prices, self.funding)
        self.losses: OrderLosses | None = None
        if core.has(Mend.ORDER_LOSSES_HELD):
            self.losses = OrderLosses(core, accounts, listings, self.valuer, common.fees.highest_rate)


def margin_model(common: CommonParts) -> Model | None:
    """None on a venue without derivatives."""
    rulebook, instruments = common.rulebook, common.listings.all
    if rulebook.flat_margin is not None:
        rates = MarginRates(common.core, common.accounts, rulebook.flat_margin)
        return FlatModel(rulebook.flat_margin, rates, instruments, common.fees.highest_rate)
    if rulebook.tiered_margin is not None:
        return TieredModel(rulebook.tiered_margin, rulebook.option_margin, instruments)
    return None
