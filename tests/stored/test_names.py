"""Stored names are locked, so that code can be renamed, and what old data leaves unsaid keeps its meaning."""

import json
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import get_args

import pytest

from kaisho_domain.stored import STORED_TYPES, Stored, stored
from kaisho_risk.dispatch.dispatcher import Purpose
from kaisho_risk.dispatch.requests import Responder
from kaisho_rulebook import calendars
from kaisho_rulebook.expansion import expanded
from kaisho_rulebook.loading import from_json, load, presets
from kaisho_rulebook.schema import whole_schema
from kaisho_runtime import columns
from kaisho_runtime.column_bytes import ColumnView, FormatError
from kaisho_runtime.faults import FaultRecords, Faults
from kaisho_runtime.timers import Timers, TimerState
from kaisho_sim.assembly import all_services

LOCKED = json.loads((Path(__file__).parent / "format-2/names.json").read_text())


def test_every_timer_purpose_and_responder_is_still_there_and_timers_keep_their_order():
    tasks = {service.name: service.tasks for service in all_services()}
    for service, timers in LOCKED["timers"].items():
        assert [name for name in tasks[service] if name in timers] == timers
    assert set(LOCKED["purposes"]) <= set(get_args(Purpose))
    assert set(LOCKED["responders"]) <= set(get_args(Responder))


def test_a_stored_timer_under_an_unknown_name_is_refused_rather_than_left_to_sleep():
    with pytest.raises(FormatError, match="The stored timer 'rollover' is unknown"):
        Timers(TimerState({("rollover", ""): 5}), ("roll_over",), Faults(FaultRecords(), "risk", print))


def test_a_class_and_its_field_can_be_renamed():
    def written_by_the_old_name():
        @stored("test.Renamed")
        @dataclass
        class Crate(Stored):
            weight: int

        return columns.encode_mixed([Crate(5)])

    encoded = written_by_the_old_name()
    del STORED_TYPES["test.Renamed"]

    @stored("test.Renamed", renamed={"grams": "weight"})
    @dataclass
    class Parcel(Stored):
        grams: int

    assert columns.decode_mixed(ColumnView(encoded)) == [Parcel(grams=5)]
    assert columns.encode_mixed([Parcel(5)]) == encoded


def test_the_defaults_that_the_first_releases_logs_leave_out_are_unchanged():
    """Those logs hold the rulebook as it was written. To change a default for new venues, set it in the presets."""
    schema = whole_schema()
    tables = {**schema["$defs"], "Rulebook": schema}
    now = {
        table: {key: tables[table]["properties"][key].get("default") for key in defaults}
        for table, defaults in LOCKED["defaults"].items()
    }
    assert now == LOCKED["defaults"]


@pytest.mark.parametrize("preset", presets())
def test_an_expanded_rulebook_means_the_same_and_leaves_nothing_to_a_default(preset):
    written, whole = from_json(load(preset)), from_json(expanded(load(preset)))
    assert [key for key, table in written if key != "calendars" and table != getattr(whole, key)] == []
    pending = [whole]
    for section in pending:
        assert [key for key, value in section if value is not None and key not in section.model_fields_set] == []
        for _, value in section:
            inner = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else [value]
            pending += [each for each in inner if hasattr(each, "model_fields_set")]


def test_another_release_of_the_holidays_does_not_change_a_logged_calendar(monkeypatch):
    logged = json.dumps(json.loads(expanded(load("ftx-japan"))) | {"title": "Not read before"})
    monkeypatch.setattr(calendars, "holidays_of", None)
    bank = from_json(logged).calendars["bank"]
    assert [bank.is_business_day(date(2026, 3, day)) for day in (19, 20)] == [True, False]
