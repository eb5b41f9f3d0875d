"""The rules that risk puts in force when it starts."""

import time

from kaisho.internal.log_pb2 import ConfigureRequest
from kaisho_domain import revisions
from kaisho_domain.events.risk import Configured
from kaisho_domain.refusals import Malformed
from kaisho_rulebook.expansion import expanded
from kaisho_rulebook.loading import from_json, load
from kaisho_runtime.live.process.settings import Settings


def requested_configuration(settings: Settings, in_force: Configured | None) -> ConfigureRequest:
    """What the settings ask for. Whatever they leave out stays as it is."""
    venue = settings.option("venue")
    rulebook = settings.option("rulebook") or (load(venue) if venue else "")
    try:
        if rulebook:
            from_json(rulebook)
    except ValueError as error:
        raise Malformed(f"KAISHO_RULEBOOK is not a whole rulebook in JSON: {error}") from None
    if in_force is None:
        manual = bool(settings.manual_clock)
        if settings.start_ns and not manual:
            raise Malformed("A start time needs --clock manual.")
        return ConfigureRequest(
            rulebook=expanded(rulebook or load("basic")),
            manual_clock=manual,
            start_time_ns=settings.start_ns or time.time_ns(),
            shards=settings.shards,
            revision=revisions.CURRENT,
        )
    if settings.manual_clock not in (None, in_force.manual_clock):
        kind = "a manual" if in_force.manual_clock else "the wall's"
        raise _fixed(f"runs on {kind} clock")
    if settings.option("shards") and settings.shards != in_force.shards:
        raise _fixed(f"has {in_force.shards} matching shard(s), not {settings.shards}")
    rulebook = rulebook or in_force.rulebook
    old, new = from_json(in_force.rulebook), from_json(rulebook)
    if new.name != old.name:
        raise _fixed(f"belongs to the venue {old.name!r}, not {new.name!r}")
    if new.currency != old.currency:
        raise _fixed(f"is kept in {old.currency}, not {new.currency}")
    for name, product in old.products.items():
        if name not in new.products or new.products[name].kind != product.kind:
            raise _fixed(f"has the product {name!r}, of the kind {product.kind}")
    return ConfigureRequest(
        rulebook=expanded(rulebook),
        manual_clock=in_force.manual_clock,
        shards=in_force.shards,
        revision=revisions.CURRENT,
    )


def _fixed(fact: str) -> Malformed:
    return Malformed(f"The existing data {fact}, and that cannot change. For a new venue, use new data (--data).")
