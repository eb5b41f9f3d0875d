"""No request, however odd, stops a service or unbalances the books."""

from collections import Counter
from random import Random

import pytest
from google.protobuf.descriptor import FieldDescriptor

from kaisho.routes import routes
from kaisho.v1 import ledger_pb2, venue_pb2
from kaisho_domain import times
from kaisho_rulebook.loading import load, presets
from kaisho_sim.assembly import all_services
from kaisho_sim.faults.traders import Traders
from kaisho_sim.faults.venue import FaultyVenue
from kaisho_sim.venue import CallFailed

ODD = (
    "",
    "0",
    "-1",
    "NaN",
    "1e9",
    "0.00000001",
    "0.000000001",
    "9" * 18,
    "x" * 70,
    "@fees",
    "\0",
    "日本",
    "2026-13-01",
)
NUMBERS = ("1", "2", "0.5", "0.01", "100", "5000", "0.00000001", "9" * 18)
CALLS = [
    route
    for route in routes().values()
    if route.call.owner != "gateway"
    and not route.method.server_streaming
    and route.method.containing_service.name not in ("KeyService", "RecordService")
]


class Requests:
    """Mostly plausible values, so that requests get past their first check."""

    def __init__(self, venue, random):
        self.venue, self.random = venue, random

    def text(self, name):
        risk = self.venue.parts["risk"].common
        traded = list(risk.prices.lasts) or list(risk.listings.all)
        plausible = {
            "account": list(risk.accounts.by_id),
            "member": list(risk.accounts.by_member),
            "symbol": traded,
            "successor": list(risk.listings.all),
            "underlying": list(risk.listings.all),
            "asset": [asset for account in risk.accounts.by_id.values() for asset in account.balances],
            "base": ["BTC", "A"],
            "product": list(risk.rulebook.products),
            "breaker": list(risk.rulebook.breakers),
            "date": ["2026-03-25", "2026-03-27", "9999-12-31", "0001-01-01"],
            "id": [str(self.random.randrange(400))],
        }
        choices = next((values for key, values in plausible.items() if name.endswith(key) and values), NUMBERS)
        return self.random.choice(ODD if self.random.random() < 0.08 else choices)

    def value(self, field):
        random, now_ns = self.random, self.venue.now_ns
        if field.type == FieldDescriptor.TYPE_STRING:
            return self.text(field.name)
        if field.type == FieldDescriptor.TYPE_BOOL:
            return random.random() < 0.5
        if field.enum_type is not None:
            return random.choice([*field.enum_type.values_by_number, 1, 1, 2, 99])
        if field.name.endswith("time_ns"):
            return random.choice(
                (now_ns + times.MINUTE, now_ns + times.HOUR, now_ns, now_ns - times.HOUR, 1, -1, 2**63 - 1)
            )
        if field.name.endswith("_ns"):
            return random.choice((1, times.SECOND, times.HOUR, -1, 2**63 - 1))
        return random.choice((1, 1, 2, 3, 7, 2**31 - 1))

    def filled(self, message):
        fields = message.DESCRIPTOR.fields
        for place, field in enumerate(fields):
            if self.random.random() > (0.95 if place < 2 else 0.7 if place < 5 else 1.5 / len(fields)):
                continue
            nested, target = field.message_type, getattr(message, field.name)
            if nested is not None and nested.GetOptions().map_entry:
                continue
            for _ in range(self.random.randint(1, 3) if field.is_repeated else 1):
                if nested is not None:
                    self.filled(target.add() if field.is_repeated else target)
                elif field.is_repeated:
                    target.append(self.value(field))
                else:
                    setattr(message, field.name, self.value(field))
        return message


def shake(preset, seed, count):
    random = Random(seed)
    venue = FaultyVenue(all_services(), load(preset), times.parse_instant("2026-03-25T01:00:00Z"), 1, random)
    traders, requests, outcomes = Traders(venue, random), Requests(venue, random), Counter()
    for number in range(count):
        if number < 40 or number % 10 == 0:
            traders.act()
            continue
        request = requests.filled(random.choice(CALLS).request())
        try:
            response = venue.call(request)
            refused = "refusal" in response.DESCRIPTOR.fields_by_name and response.HasField("refusal")
            assert not refused or (response.refusal.rule and response.refusal.reason), request
            outcomes["refused" if refused else "done"] += 1
        except CallFailed as error:
            assert error.code in ("INVALID_ARGUMENT", "NOT_FOUND", "FAILED_PRECONDITION", "PERMISSION_DENIED"), request
        except Exception as error:
            error.add_note(f"{request.DESCRIPTOR.name}: {request}")
            raise
    venue.call(venue_pb2.AdvanceClockRequest(by_ns=3 * times.HOUR))
    assert venue.call(ledger_pb2.AuditRequest()).breaks == []
    venue.check_recovery()
    return outcomes


@pytest.mark.parametrize("preset", presets())
def test_random_requests_of_every_kind_are_answered_and_the_books_balance(preset):
    outcomes = shake(preset, 1, 600)
    assert min(outcomes["done"], outcomes["refused"]) > 50
