"""Every call that the protos declare, so that a new one cannot be forgotten."""

from contextlib import suppress

import pytest
from grpc import RpcError, StatusCode

from gateway.raw_client import RawClient, batch, code_of, order
from kaisho.routes import routes
from kaisho.v1.options_pb2 import SCOPE_READ, SCOPE_TRADE, Scope
from kaisho_gateway.ownership import named_in

MEMBERS_CALLS = [route for route in routes().values() if {SCOPE_READ, SCOPE_TRADE} & set(route.call.scopes)]

# A member's call that names no account or member escapes the gateway's check. Either it is about the venue as a whole,
# or its handler must check the caller. A new one fails the test below until someone has made sure, and added it here.
NAMING_NOBODY = {"GetStatus", "GetVenue", "ListInstruments", "ListIssues", "ListOpenInterest"}
# What these services answer is the same for everyone.
KNOWING_NO_ACCOUNTS = ("funding", "marketdata")


def owned_paths(descriptor, path=()):
    for field in descriptor.fields:
        if field.message_type is not None:
            if field not in path:
                yield from owned_paths(field.message_type, (*path, field))
        elif field.name in ("account", "member"):
            yield (*path, field)


def naming(route, path, name):
    request = message = route.request()
    for field in path[:-1]:
        message = getattr(message, field.name).add() if field.is_repeated else getattr(message, field.name)
    if path[-1].is_repeated:
        getattr(message, path[-1].name).append(name)
    else:
        setattr(message, path[-1].name, name)
    return request


def test_every_call_declares_its_scopes_and_owner():
    assert [route.path for route in routes().values() if not (route.call.scopes and route.call.owner)] == []


def test_a_members_call_names_whose_it_is_or_is_known_not_to():
    private = [route for route in MEMBERS_CALLS if not (route.read_only and route.call.owner in KNOWING_NO_ACCOUNTS)]
    assert {route.method.name for route in private if not any(owned_paths(route.method.input_type))} == NAMING_NOBODY


def test_every_name_in_a_batch_is_found_wherever_it_stands():
    request = batch([order(account) for account in ("a", "b", "", "a")])
    request.instructions.add(cancel_all={"account": "c"})
    request.instructions.add(place={"account": "d", "order": {"client": "not an account"}})
    assert named_in(type(request), request.SerializeToString()) == ({"a", "b", "c", "d"}, set())


@pytest.mark.live
@pytest.mark.parametrize("secret", ["", "not-a-key"])
def test_without_a_key_every_call_is_unauthenticated(operator, secret):
    stranger = RawClient(operator.channel, secret)
    begun = {route.path: stranger.begin(route.request()) for route in routes().values()}
    assert {path: call.code() for path, call in begun.items()} == dict.fromkeys(begun, StatusCode.UNAUTHENTICATED)


@pytest.mark.live
@pytest.mark.parametrize("scope", ["trade", "read", "price_feed", "operator", "compliance"])
def test_with_the_wrong_scope_every_call_is_denied(operator, compliance, scope):
    holder = (compliance if scope == "compliance" else operator).new_key(scope)
    number = Scope.Value(f"SCOPE_{scope.upper()}")
    begun = {
        route.path: holder.begin(route.request()) for route in routes().values() if number not in route.call.scopes
    }
    assert begun
    assert {path: call.code() for path, call in begun.items()} == dict.fromkeys(begun, StatusCode.PERMISSION_DENIED)


@pytest.mark.live
def test_another_members_ids_are_denied_wherever_they_stand_and_ones_own_are_not(operator):
    (own, member), (other, _) = operator.new_member(), operator.new_member()
    outcomes = {}
    for route in MEMBERS_CALLS:
        for path in owned_paths(route.method.input_type):
            outcomes[route.method.name, ".".join(field.name for field in path)] = [
                code_of(lambda: member.call(naming(route, path, name))) == StatusCode.PERMISSION_DENIED  # noqa: B023
                for name in (other, own)
            ]
    assert ("Trade", "instructions.cancel_all.account") in outcomes
    assert {where: denied for where, denied in outcomes.items() if denied != [True, False]} == {}


@pytest.mark.live
def test_a_member_that_names_nobody_is_told_nothing_of_another(operator):
    (_, member), (other, others_key) = operator.new_member(), operator.new_member()
    others_key.do(order(other))
    answers = {}
    for route in MEMBERS_CALLS:
        if route.read_only:
            with suppress(RpcError):
                answers[route.method.name] = str(member.call(route.request()))
    assert "ListAccounts" in answers
    assert [name for name, answer in answers.items() if f'"{other}"' in answer] == []


@pytest.mark.live
def test_bytes_that_are_no_message_are_invalid_in_every_call(operator, compliance):
    codes = set()
    for route in routes().values():
        holder = compliance if list(route.call.scopes) == [Scope.SCOPE_COMPLIANCE] else operator
        codes.add(holder.begin(route.request(), b"\xff\xff\xff").code())
    assert codes == {StatusCode.INVALID_ARGUMENT}
