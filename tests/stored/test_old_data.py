"""Data that a release stored opens whole in this version.

A released format's files must never be rewritten. Run this file with a folder's name to write a set for a new format.
"""

import dataclasses
import json
import sys
import tempfile
from pathlib import Path

import pytest

from kaisho.v1 import accounts_pb2, ledger_pb2, market_data_pb2, trading_pb2, venue_pb2
from kaisho_cli.commands.scenario import live
from kaisho_cli.main import main
from kaisho_domain import times
from kaisho_domain.stored import STORED_TYPES
from kaisho_runtime.stored_types import stored_fields
from kaisho_sim.assembly import all_services
from kaisho_sim.scenario import script as scripts
from kaisho_sim.scenario.expectations import differences
from kaisho_sim.scenario.requests import as_result

HERE = Path(__file__).parent
# For each preset, a scenario and how much of it to play, so as to stop with something under way.
STORIES = {
    "basic": ("basic-linked-orders", 9),
    "bitflyer-cfd": ("bitflyer-margin-call", 20),
    "odx-pts": ("odx-settlement", 9),
    "ftx-japan": ("ftx-margin-call", 16),
    "cf-mtf": ("mtf-partial-liquidation", 9),
}


def script_of(preset):
    return scripts.read(HERE.parent / "scenarios" / f"{STORIES[preset][0]}.yaml")


def contents(call):
    accounts = [each.account for each in call(accounts_pb2.ListAccountsRequest()).accounts]
    kinds = (accounts_pb2.GetPortfolioRequest, trading_pb2.ListOpenOrdersRequest, trading_pb2.ListFillsRequest)
    found = {account: [as_result(call(kind(account=account))) for kind in kinds] for account in accounts}
    symbols = sorted({fill["symbol"] for _, _, fills in found.values() for fill in fills["fills"]})
    return {
        "accounts": found,
        "books": {symbol: as_result(call(market_data_pb2.GetBookRequest(symbol=symbol))) for symbol in symbols},
    }


def schema():
    all_services()
    return {
        name: {
            field: None if each.default is dataclasses.MISSING else repr(each.default)
            for field, each in stored_fields(kind).items()
        }
        for name, kind in sorted(STORED_TYPES.items())
        if kind.__module__.startswith("kaisho_")
    }


@pytest.mark.live
@pytest.mark.parametrize(
    "backup", sorted(HERE.glob("format-*/*.zip")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_stored_venue_opens_with_all_it_held_and_goes_on(backup, tmp_path):
    data = tmp_path / "data"
    assert main(["restore", str(backup), "--data", str(data)]) == 0
    # With no rulebook given, the stored one stays in force.
    with live(scripts.Script("", 0, []), data) as call:
        assert differences(json.loads(backup.with_suffix(".json").read_text()), spelled(contents(call))) == []
        call(venue_pb2.AdvanceClockRequest(by_ns=2 * times.HOUR))
        audit = call(ledger_pb2.AuditRequest())
        assert (audit.balanced, audit.breaks) == (True, [])


def spelled(found):
    """With true and false as text, as expectations are written."""
    return json.loads(json.dumps(found).replace(": true", ': "true"').replace(": false", ': "false"'))


@pytest.mark.parametrize("locked", sorted(HERE.glob("format-*/schema.json")), ids=lambda path: path.parent.name)
def test_every_stored_name_is_still_there_with_its_default(locked):
    """A field that is at its empty default is not written, so changing a default would change what old data means."""
    now, types = schema(), STORED_TYPES
    for name, fields in json.loads(locked.read_text()).items():
        assert name in now
        assert {field: now[name].get(field, "gone") for field in fields} == fields, name
        for field, each in stored_fields(types[name]).items():
            has_default = each.default is not dataclasses.MISSING or each.default_factory is not dataclasses.MISSING
            assert field in fields or has_default, f"{name}.{field} is new, and needs a default"


def write(folder):
    folder.mkdir()
    (folder / "schema.json").write_text(
        "{\n" + ",\n".join(f"{json.dumps(name)}: {json.dumps(fields)}" for name, fields in schema().items()) + "\n}\n"
    )
    for preset, (_, steps) in STORIES.items():
        script = script_of(preset)
        script.steps = script.steps[:steps]
        with tempfile.TemporaryDirectory() as data:
            with live(script, Path(data)) as call:
                assert not any(faults for _, _, faults in script.play(call))
                (folder / f"{preset}.json").write_text(json.dumps(spelled(contents(call))) + "\n")
            assert main(["backup", str(folder / f"{preset}.zip"), "--data", data]) == 0


if __name__ == "__main__":
    write(Path(sys.argv[1]))
