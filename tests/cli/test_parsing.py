"""Commands, short of talking to a venue."""

import json
import subprocess
import sys
from datetime import UTC
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import pytest
from google.protobuf import descriptor_pb2, descriptor_pool
from grpc_tools import protoc

from kaisho import build, new_order
from kaisho.routes import routes
from kaisho.v1 import accounts_pb2, clearing_pb2, orders_pb2, prices_pb2, venue_pb2
from kaisho.v1.surveillance_pb2 import ListAlertsResponse
from kaisho_cli import catalogue
from kaisho_cli.api import output
from kaisho_cli.api.command import Command
from kaisho_cli.api.comments import comment_on
from kaisho_cli.main import main
from kaisho_cli.terminal import table


def request_of(name, *words):
    return Command(catalogue.generic()[name]).parse(list(words))[0]


def sample(field):
    if field.enum_type:
        return field.enum_type.values[-1].name.lower().removeprefix(field.enum_type.values[0].name[:-11].lower())
    if field.message_type:
        first = field.message_type.fields[0]
        return "a=1" if field.message_type.GetOptions().map_entry else f"{first.name}={sample(first)}"
    return "2030-01-01T00:00Z" if field.name.endswith("time_ns") else "1s" if field.name.endswith("_ns") else "1"


def test_every_call_is_within_reach_of_some_command():
    written = "".join(path.read_text(encoding="utf-8") for path in Path(catalogue.__file__).parent.rglob("*.py"))
    assert not [
        each.path for each in routes().values() if not each.call.command and each.request.__name__ not in written
    ]


def test_no_two_commands_collide():
    names = [route.call.command for route in routes().values() if route.call.command]
    assert len(set(names)) == len(names)
    assert not {name.replace(" ", "_").replace("-", "_") for name in names} & set(catalogue.hand_written())
    # After a command that takes a word by position, that word could not be told from a longer command's.
    starts = {name.rpartition(" ")[0] for name in names}
    assert not [name for name in starts & set(names) if catalogue.generic()[name].call.arguments]


@pytest.mark.parametrize("name", catalogue.generic())
def test_a_command_can_set_every_field_of_its_request(name):
    route = catalogue.generic()[name]
    command = Command(route)
    assert comment_on(route.method).split()[0] in command.parser.format_help()
    words = []
    for argument in command._arguments:
        field = argument.fields[-1]
        words += [argument.spelling] * argument.spelling.startswith("--")
        words += [sample(field)] * (field.type != field.TYPE_BOOL or not argument.spelling.startswith("--"))
    given = {field.name for field, _ in command.parse(words)[0].ListFields()}
    assert given == set(route.method.input_type.fields_by_name) - {"page_size", "page_token"}


@pytest.mark.parametrize("module", catalogue.hand_written())
def test_a_hand_written_command_has_help(module, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([module.replace("_", "-"), "--help"])
    assert import_module(f"kaisho_cli.commands.{module}").__doc__.split()[0] in capsys.readouterr().out


def test_the_written_protos_compile_alone_and_their_comments_are_the_help(tmp_path):
    assert main(["protos", str(tmp_path)]) == 0
    includes = [f"-I{tmp_path}", f"-I{files('grpc_tools') / '_proto'}"]
    sources = map(str, tmp_path.rglob("*.proto"))
    assert protoc.main(["protoc", *includes, "--include_source_info", f"-o{tmp_path / 'set'}", *sources]) == 0
    compared = 0
    for file in descriptor_pb2.FileDescriptorSet.FromString((tmp_path / "set").read_bytes()).file:
        for place in file.source_code_info.location:
            if len(place.path) == 4 and place.path[0] == 4 and place.path[2] == 2:
                message = file.message_type[place.path[1]]
                name = f"kaisho.v1.{message.name}.{message.field[place.path[3]].name}"
                assert (
                    comment_on(descriptor_pool.Default().FindFieldByName(name)).split()
                    == place.leading_comments.split()
                )
                compared += 1
    assert compared > 500


def test_the_shortcut_commands_read_as_they_are_spoken():
    placed = request_of("order place", "alice", "BUY", "--price", "100", "10", "ABC/USD", "--twap", "1.5h")
    named = placed.order.client_order_id
    assert placed.order == new_order("buy", 10, "ABC/USD", price=100, twap_ns=5400 * 10**9, client_order_id=named)
    legs = request_of("order link", "a", "oco", "sell 1 X price=110 post-only", "sell 1 'A B' stop=90").orders
    assert [(leg.symbol, leg.price, leg.stop, leg.post_only) for leg in legs] == [
        ("X", "110", "", True),
        ("A B", "", "90", False),
    ]
    assert request_of("price submit", "BTC", "50000", "--prices", "ETH 3000 other") == prices_pb2.SubmitPricesRequest(
        prices=[{"asset": "BTC", "value": "50000"}, {"asset": "ETH", "value": "3000", "source": "other"}]
    )
    assert request_of("advance", "8h") == venue_pb2.AdvanceClockRequest(by_ns=8 * 3600 * 10**9)
    assert request_of("advance", "--to", "1970-01-01T09:00:01+09:00").to_time_ns == 10**9
    assert request_of("halt").symbol == ""
    assert request_of("watch reports", "--after-sequence", "0").HasField("after_sequence")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("ordr", "Did you mean `kaisho order`?"),
        ("order plac", "Did you mean `kaisho order place`?"),
        ("order", "kaisho order cancel-all"),
        ("--json book", "Put the command before"),
        ("order place alice hold 1 X", "SIDE: 'hold' is not one of buy, sell."),
        ("order place alice", "required"),
        ("order link a oco prise=1", "not NAME=VALUE"),
        ("book X --depth -1", "not a whole number from 0"),
        ("book X --depth 4294967296", "not a whole number from 0"),
        ("book \udcff", "not valid text"),
        ("advance soon", "not a duration"),
        ("advance --to 2030-01-01T00:00", "no offset"),
        ("fills a --limit 0", "above 0"),
        ("fills a --time-zone Mars", "not a time zone"),
        ("venue", "No venue is running in kaisho-data"),
        ("venue --address 127.0.0.1:0", "give a key too"),
        ("venue --address 127.0.0.1:0 --key-file absent", "cannot be read"),
    ],
)
def test_a_mistake_exits_2_with_a_plain_message(words, said, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("ADDRESS", "KEY", "DATA"):
        monkeypatch.delenv(f"KAISHO_{name}", raising=False)
    assert main(words.split()) == 2
    assert said in capsys.readouterr().err


def test_a_users_text_cannot_steer_the_terminal_or_a_spreadsheet(capsys):
    hostile = "=1+1\x1b[2J\x9b\u202e\nx"
    response = accounts_pb2.ListAccountsResponse(accounts=[{"account": hostile}])
    assert output.as_tables(response, UTC).splitlines()[1] == r"=1+1\x1b[2J\x9b\u202e\nx"
    assert output.as_json(response, None).isprintable()
    assert json.loads(output.as_json(response))["accounts"][0]["account"] == hostile
    output.as_csv("-", accounts_pb2.Account.DESCRIPTOR, response.accounts, UTC)
    assert capsys.readouterr().out.splitlines()[1].startswith("\"'=1+1")


def test_an_obligation_has_a_row_for_its_cash_and_one_for_each_issue(capsys):
    owed = clearing_pb2.Obligation(date="2026-05-08", cash="-5", shares={"7203": "100", "130A": "-1"}, member="m")
    output.as_csv("-", owed.DESCRIPTOR, [owed], UTC)
    assert capsys.readouterr().out.splitlines() == [
        "date,cash,symbol,shares,member,settled",
        "2026-05-08,-5,,,m,false",
        "2026-05-08,,130A,-1,m,false",
        "2026-05-08,,7203,100,m,false",
    ]


def test_a_table_aligns_numbers_and_wide_text_and_drops_empty_columns():
    assert table([["大阪", "1.5"], ["abcde", "10.25"]]) == "大阪     1.5\nabcde  10.25"
    order = build(orders_pb2.Order, side="buy", quantity=3, time_ns=10**9)
    assert (
        output.rows_table(order.DESCRIPTOR, [order], UTC)
        == "SIDE  QUANTITY  TIME\nbuy          3  1970-01-01T00:00:01Z"
    )


def test_a_closed_pipe_ends_the_command_quietly():
    command = [sys.executable, "-m", "kaisho_cli", "--help"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=Path(__file__).parent) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)


def test_a_table_of_alerts_leaves_their_evidence_out():
    listed = ListAlertsResponse(alerts=[{"kind": "spoofing", "evidence": [{"account": "ann"}] * 100}])
    assert output.as_tables(listed, UTC).split() == ["KIND", "spoofing"]
