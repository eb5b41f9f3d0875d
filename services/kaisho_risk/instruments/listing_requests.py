"""Adding, removing and listing instruments, and describing the venue."""

from dataclasses import replace
from typing import Any, Final

from kaisho.v1 import operator_pb2, venue_pb2
from kaisho_domain import money, times, wire
from kaisho_domain.instruments import Instrument
from kaisho_domain.refusals import Malformed, Refusal, checked_name, checked_text, shown
from kaisho_risk.accounts.accounts import Accounts
from kaisho_risk.dispatch.requests import PendingRequests
from kaisho_risk.instruments.listings import Listings, product_rule
from kaisho_risk.instruments.prices import Prices
from kaisho_rulebook.markets import Specification
from kaisho_runtime.core import Core
from kaisho_runtime.history import live_page

_RIGHTS: Final = {"C": "call", "P": "put"}


class ListingRequests:
    def __init__(
        self, core: Core, accounts: Accounts, listings: Listings, prices: Prices, requests: PendingRequests
    ) -> None:
        self._core, self._accounts, self._listings, self._prices = core, accounts, listings, prices
        self._rulebook = core.rulebook
        requests.command(operator_pb2.AddInstrumentRequest, self._add)
        requests.command(operator_pb2.RemoveInstrumentRequest, self._remove)
        core.query(operator_pb2.ListInstrumentsRequest, self._list)
        core.query(venue_pb2.GetVenueRequest, self._describe)

    def _describe(self, _: venue_pb2.GetVenueRequest) -> venue_pb2.GetVenueResponse:
        rulebook, configured = self._rulebook, self._core.configured
        return venue_pb2.GetVenueResponse(
            name=rulebook.name,
            title=rulebook.title,
            currency=rulebook.currency,
            zone=rulebook.zone.key,
            manual_clock=configured.manual_clock,
            time_ns=self._core.now_ns,
            rulebook=configured.rulebook,
        )

    def _add(self, request: operator_pb2.AddInstrumentRequest) -> operator_pb2.AddInstrumentResponse:
        """Listing an instrument again on the same terms does nothing."""
        symbol = checked_name(request.symbol, "symbol")
        terms: dict[str, Any] = {
            name: money.parse_optional(getattr(request, name), name.replace("_", " "))
            for name in ("tick", "lot", "min_quantity", "max_quantity", "max_position", "impact_quantity")
        }
        terms["base"] = request.base and checked_name(request.base, "base asset")
        terms["quote"] = request.quote and checked_name(request.quote, "quote asset")
        given = Specification.model_construct(**terms)
        name = checked_text(request.name, "name")
        instrument = self._listings.specified(symbol, self._product(request), given, name, request.expiry_time_ns)
        if instrument.kind == "option":
            instrument = self._option(instrument, request)
        if missing := [name for name in ("base", "tick", "lot") if not getattr(instrument, name)]:
            raise Malformed(f"The instrument needs a {' and a '.join(missing)}.")
        if instrument.base == instrument.quote:
            raise Malformed(f"The base and the quote are both {instrument.base}.")
        if instrument.expiry_ns and (
            instrument.kind == "spot" or not self._core.now_ns < instrument.expiry_ns < times.LAST_INSTANT
        ):
            raise Malformed("Only a derivative has an expiry, and it must be in the future.")
        if symbol not in self._listings.all:
            self._listings.add(instrument)
        elif self._listings.live.get(symbol) != instrument:
            raise Malformed(
                f"The symbol {shown(symbol)} is taken by an instrument with other terms, or a delisted one."
            )
        return operator_pb2.AddInstrumentResponse(instrument=wire.instrument_message(instrument))

    def _product(self, request: operator_pb2.AddInstrumentRequest) -> str:
        products = self._rulebook.products
        if request.product in products:
            return request.product
        by_symbol = [
            name
            for name, each in products.items()
            if each.option_prefixes and request.symbol.startswith(each.option_prefixes[0])
        ]
        candidates = by_symbol or [name for name, each in products.items() if each.kind == "spot" or len(products) == 1]
        if request.product or len(candidates) != 1:
            raise Malformed(f"Name one of the rulebook's products: {', '.join(products)}.")
        return candidates[0]

    def _option(self, option: Instrument, request: operator_pb2.AddInstrumentRequest) -> Instrument:
        underlying, strike, right = request.underlying, request.strike, wire.OPTION_RIGHT.name(request.right)
        prefixes, parts = self._rulebook.products[option.product].option_prefixes, option.symbol.rsplit("_", 2)
        if prefixes and len(parts) == 3 and not underlying:
            underlying, strike, right = (
                prefixes[1] + parts[0].removeprefix(prefixes[0]),
                parts[1],
                _RIGHTS.get(parts[2], ""),
            )
        future = self._listings.live.get(underlying)
        if future is None or future.kind != "linear" or not future.expiry_ns or not right:
            raise Malformed(
                f"An option needs a right, a strike and a listed linear future; {shown(underlying)} was given."
            )
        return replace(
            option,
            base=future.base,
            quote=future.quote,
            expiry_ns=future.expiry_ns,
            underlying=underlying,
            strike=money.parse_positive(strike, "strike"),
            right="call" if right == "call" else "put",
        )

    def _remove(self, request: operator_pb2.RemoveInstrumentRequest) -> Refusal | None:
        instrument = self._listings.named(request.symbol)
        symbol, rule = instrument.symbol, product_rule(self._rulebook, instrument)
        if holders := len(self._accounts.holders(symbol)):
            return Refusal(rule, f"{holders} accounts still have positions in {symbol}.")
        if options := [each.symbol for each in self._listings.live.values() if each.underlying == symbol]:
            return Refusal(rule, f"{len(options)} options on {symbol} are still listed, such as {options[0]}.")
        # A trade may yet be on its way; if so, it is closed at the price that positions are valued at.
        price = self._prices.valuation(instrument) or instrument.tick
        self._listings.end(symbol, rule, f"The operator has removed {symbol}.", price)
        return None

    def _list(self, request: operator_pb2.ListInstrumentsRequest) -> operator_pb2.ListInstrumentsResponse:
        live, sought = self._listings.live, request.search.casefold()
        found = (
            each
            for each in (self._listings.all if request.include_delisted else live).values()
            if any(sought in text.casefold() for text in (each.symbol, each.name, each.product, each.base))
        )
        page, token = live_page(found, lambda each: each.symbol, request)
        instruments = [wire.instrument_message(each, each.symbol not in live) for each in page]
        return operator_pb2.ListInstrumentsResponse(instruments=instruments, next_page_token=token)
