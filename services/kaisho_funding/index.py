"""From external prices to an index."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from kaisho.v1 import prices_pb2, types_pb2
from kaisho_domain import money
from kaisho_domain.events.funding import SourcePrice
from kaisho_domain.events.risk import Configured
from kaisho_domain.refusals import Malformed, Refusal, checked_name, shown
from kaisho_domain.stored import Stored, stored
from kaisho_funding.composite import clamped, composite
from kaisho_funding.contracts import ContractRegistry
from kaisho_funding.schedule import next_multiple
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

MAX_PRICES_PER_CALL: Final = 10_000
MAX_ASSETS: Final = 20_000
MAX_SOURCES: Final = 32


@stored("funding.Source", wording="refusal_reason")
@dataclass(slots=True)
class Source(Stored):
    price: int = 0
    time_ns: int = 0
    refused: int = 0
    refusal_reason: str = ""


@stored("funding.Sources")
@dataclass(slots=True)
class Sources(Stored):
    # By asset, then by name, with the latest to send a valid price last.
    by_asset: dict[str, dict[str, Source]] = field(default_factory=dict)


class Index:
    def __init__(self, core: Core, registry: ContractRegistry) -> None:
        self._core = core
        self._registry = registry
        self._sources = core.keep(Sources).by_asset
        rules = core.rulebook.index
        self._apart = rules.apart if rules else ()
        self._composite = rules.composite if rules else None
        # Sources that carry something other than a price. Each handler takes the asset and the value.
        self.source_handlers: dict[str, Callable[[str, str], Refusal | None]] = {}
        self._timer = core.timer("index", self._recompute)
        core.on(Configured, self._configured)
        core.command(prices_pb2.SubmitPricesRequest, self._submit)
        core.query(prices_pb2.ListPriceSourcesRequest, self._list)

    def _submit(self, request: prices_pb2.SubmitPricesRequest) -> prices_pb2.SubmitPricesResponse:
        """One feed may carry many sources, so a bad price must not silence the valid ones sent with it."""
        if not 0 < len(request.prices) <= MAX_PRICES_PER_CALL:
            raise Malformed(f"A call carries 1 to {MAX_PRICES_PER_CALL} prices, not {len(request.prices)}.")
        response = prices_pb2.SubmitPricesResponse()
        for price in request.prices:
            refusal = self._receive(price)
            if refusal is None:
                response.accepted += 1
            elif not response.HasField("refusal"):
                response.refusal.CopyFrom(types_pb2.Refusal(rule=refusal.rule, reason=refusal.reason))
        return response

    def _receive(self, price: prices_pb2.OutsidePrice) -> Refusal | None:
        try:
            asset = checked_name(price.asset, "asset")
            name = price.source and checked_name(price.source, "source")
            if name in self.source_handlers:
                return self.source_handlers[name](asset, price.value)
            self._take(asset, name, price.value)
        except Malformed as error:
            return Refusal(self._core.rulebook.common.form, str(error))
        return None

    def _take(self, asset: str, name: str, value: str) -> None:
        source = self._source(asset, name)
        try:
            source.price = money.parse_positive(value, f"price of {asset}")
        except Malformed as error:
            source.refused += 1
            source.refusal_reason = str(error)
            raise
        source.time_ns = self._core.now_ns
        sources = self._sources[asset]
        sources[name] = sources.pop(name)
        if name in self._apart:
            self._core.emit(SourcePrice(asset, name, source.price))
        elif self._composite:
            self._timer.set(next_multiple(self._core.now_ns, self._composite.every), asset)
        else:
            self._registry.set_index(asset, source.price)

    def _source(self, asset: str, name: str) -> Source:
        if asset not in self._sources and len(self._sources) >= MAX_ASSETS:
            raise Malformed(f"{MAX_ASSETS} assets have prices already, which is the limit.")
        sources = self._sources.setdefault(asset, {})
        if name not in sources and len(sources) >= MAX_SOURCES:
            live = self._live(asset)
            unused = next((each for each in sources if each not in live and each not in self._apart), None)
            if unused is None:
                raise Malformed(f"{asset} has {MAX_SOURCES} live sources, the limit; {shown(name)} is one more.")
            del sources[unused]
        return sources.setdefault(name, Source())

    def _live(self, asset: str) -> dict[str, Source]:
        """The sources that an index made now would use."""
        sent = [(name, each) for name, each in self._sources[asset].items() if each.price and name not in self._apart]
        if self._composite is None:
            return dict(sent[-1:])
        since_ns = self._core.now_ns - self._composite.silence
        return {name: source for name, source in sent if source.time_ns >= since_ns}

    def _recompute(self, asset: str) -> None:
        live = list(self._live(asset).values())
        rules = self._composite
        if not live:
            return
        if rules is None:
            self._registry.set_index(asset, live[0].price)
            return
        prices = [source.price for source in live]
        self._registry.set_index(asset, composite(prices, self._registry.indices.get(asset, 0), rules))
        # Until another price comes, only the loss of a source that disagrees can move the index.
        if min(prices) != max(prices):
            self._timer.set(next_multiple(live[0].time_ns + rules.silence, rules.every), asset)

    def _configured(self, _: Configured) -> None:
        for asset in self._sources:
            self._timer.set(next_multiple(self._core.now_ns, self._composite.every if self._composite else 1), asset)

    def _list(self, request: prices_pb2.ListPriceSourcesRequest) -> prices_pb2.ListPriceSourcesResponse:
        assets = [request.asset] if request.asset else self._sources
        names = ((asset, name) for asset in assets for name in self._sources.get(asset, ()))
        # No name holds a tab, and a tab sorts before all that one may hold.
        page, token = live_page(names, "\t".join, request)
        return prices_pb2.ListPriceSourcesResponse(sources=[self._view(*each) for each in page], next_page_token=token)

    def _view(self, asset: str, name: str) -> prices_pb2.PriceSource:
        source, live = self._sources[asset][name], self._live(asset)
        counts_as = source.price if name in live else 0
        if counts_as and self._composite:
            prices = [each.price for each in live.values()]
            counted = clamped(prices, self._registry.indices.get(asset, 0), self._composite)
            counts_as = round(counted[list(live).index(name)])
        if name in self._apart:
            state = prices_pb2.PRICE_SOURCE_STATE_APART
        elif counts_as:
            whole = counts_as == source.price
            state = prices_pb2.PRICE_SOURCE_STATE_USED if whole else prices_pb2.PRICE_SOURCE_STATE_CLAMPED
        elif source.price and not self._composite:
            state = prices_pb2.PRICE_SOURCE_STATE_SUPERSEDED
        else:
            state = prices_pb2.PRICE_SOURCE_STATE_SILENT
        return prices_pb2.PriceSource(
            asset=asset,
            source=name,
            state=state,
            price=money.optional_text(source.price),
            time_ns=source.time_ns,
            counts_as=money.optional_text(counts_as),
            refused=source.refused,
            refusal_reason=source.refusal_reason,
        )
