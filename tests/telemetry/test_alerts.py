"""The alert rules, run by Prometheus's own promtool on series as they are pushed: with no mark when one ends."""

import os
import shutil
import subprocess

import pytest
import yaml

from kaisho_telemetry.otlp import EXPORT_INTERVAL_MS
from telemetry.alert_rules import RULES, rules

pytestmark = pytest.mark.skipif(not (shutil.which("promtool") or os.environ.get("CI")), reason="promtool is missing")

MIB = 1 << 20
# There are four samples to a minute. "1x8" is two minutes of 1, "0+5x8" rises by 5 a sample, and "_x8" is a gap.
HEALTHY = {
    'kaisho_service_up{log="funding"}': "1x240",
    'kaisho_archive_failing{log="funding"}': "0x240",
    'kaisho_store_up{store="redis",server="r"}': "1x240",
}
NATS, REDIS = '{store="nats",server="n"}', '{store="redis",server="r"}'
CALLS = "kaisho_call_duration_seconds"


def silent(name):
    """The healthy series ends after five minutes."""
    return {series: values.replace("240", "20") for series, values in HEALTHY.items() if series.startswith(name)}


def between(name, labels, low, high):
    """A histogram of durations that all lie between two bounds."""
    rises = {low: 0, high: 9, "+Inf": 9}
    return {f'{name}_bucket{{{labels},le="{bound}"}}': f"0+{rise}x80" for bound, rise in rises.items()}


# For each story, its series, and every alert that is firing at some minutes of it.
STORIES = {
    "all is well": ({"kaisho_reconciliation_breaks_total": "0x240"}, {1: "", 30: ""}),
    "a break before the first export": (
        {"kaisho_reconciliation_breaks_total": "_x8 1x200"},
        {1: "", 2: "BooksDisagree", 16: "BooksDisagree", 18: ""},
    ),
    "a break, and then the process dies": ({"kaisho_reconciliation_breaks_total": "1"}, {14: "BooksDisagree", 16: ""}),
    "a later break": ({"kaisho_reconciliation_breaks_total": "0x99 1x140"}, {24: "", 25: "BooksDisagree", 41: ""}),
    "an old break, after a gap in telemetry": ({"kaisho_reconciliation_breaks_total": "1x80 _x100 1x40"}, {50: ""}),
    "a fault before the first export": (
        {'kaisho_faults_total{log="risk",kind="account"}': "1x80"},
        {0: "CoreFault", 16: ""},
    ),
    "a wave in a new leader": ({"kaisho_liquidation_orders_total": "_x8 150x80"}, {2: "LiquidationWave", 8: ""}),
    "a trickle of liquidations": ({"kaisho_liquidation_orders_total": "0+2x240"}, {4: "", 50: ""}),
    "a dead gateway last saw the service up": (
        {
            'kaisho_service_up{log="risk",instance="dead"}': "1x20",
            'kaisho_service_up{log="risk",instance="live"}': "1x20 0x40",
        },
        {6: "", 7.5: "ServiceDown"},
    ),
    "one gateway cannot reach a service": (
        {'kaisho_service_up{log="risk",instance="a"}': "1x40", 'kaisho_service_up{log="risk",instance="b"}': "0x40"},
        {9: ""},
    ),
    "the gateways fall silent": (silent("kaisho_service_up"), {6: "", 7.5: "GatewaySilent"}),
    "risk lags": ({'kaisho_service_lag{log="risk"}': "2000x20"}, {1: "", 3: "OrderPathBehind", 6.5: ""}),
    "settlement lags": ({'kaisho_service_lag{log="settlement"}': "20000x60"}, {9: "", 11: "ReaderBehind"}),
    "calls fail": (
        {f'{CALLS}_count{{code="OK"}}': "0+90x40", f'{CALLS}_count{{code="UNAVAILABLE"}}': "0+10x40"},
        {1: "", 4: "CallsFailing"},
    ),
    "bad keys": ({f'{CALLS}_count{{code="UNAUTHENTICATED"}}': "0+900x80"}, {9: "", 15: "BadKeys"}),
    "orders are slow": (between(CALLS, 'call="Trade"', 1, 2.5), {4: "", 7: "OrdersSlow"}),
    "appends are slow": (
        between("kaisho_append_duration_seconds", 'log="risk"', 0.1, 0.25),
        {9: "", 12: "AppendsSlow"},
    ),
    "the archive fails, through a restart, and recovers": (
        {
            'kaisho_archive_failing{log="risk",instance="first"}': "1x12",
            'kaisho_archive_failing{log="risk",instance="second"}': "_x15 1x20 0x20",
        },
        {4: "", 6: "ArchiveFailing", 10: ""},
    ),
    "the archive falls silent": (silent("kaisho_archive_failing"), {10: "", 11.5: "ArchiveSilent"}),
    "a backlog grows": (
        {'kaisho_archive_backlog_bytes{log="risk"}': f"0+{4 * MIB}x160"},
        {30: "", 32: "ArchiveBehind"},
    ),
    "a backlog is worked off": ({'kaisho_archive_backlog_bytes{log="risk"}': f"{4096 * MIB}-{MIB}x160"}, {35: ""}),
    "NATS fills": (
        {f"kaisho_store_used_bytes{NATS}": "50x19 70x79 90x20", f"kaisho_store_limit_bytes{NATS}": "100x120"},
        {19: "", 21: "StoreFilling", 27: "StoreFilling StoreNearlyFull"},
    ),
    "Redis has no limit": (
        {f"kaisho_store_used_bytes{REDIS}": "90x80", f"kaisho_store_limit_bytes{REDIS}": "0x80"},
        {19: ""},
    ),
    "a NATS server is down": ({f"kaisho_store_up{NATS}": "0x40"}, {4: "", 6: "StoreDown"}),
    "the monitor falls silent": (silent("kaisho_store_up"), {15: "", 16.5: "MonitorSilent"}),
    "risk outgrows its memory": (
        {'kaisho_memory_used_bytes{log="risk"}': "35x39 45x40", 'kaisho_memory_limit_bytes{log="risk"}': "100x80"},
        {14: "", 16: "SnapshotMayNotFit"},
    ),
}


def promtool(*words):
    done = subprocess.run(["promtool", *words], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def expectation(minute, alerts):
    return {
        "expr": 'count by (alertname) (ALERTS{alertstate="firing"})',
        "eval_time": f"{round(minute * 60)}s",
        "exp_samples": [{"labels": f'{{alertname="Kaisho{name}"}}', "value": 1} for name in alerts.split()],
    }


def test_the_rules_are_well_formed():
    promtool("check", "rules", RULES)


def test_each_story_fires_its_alerts_in_time_and_no_others(tmp_path):
    tests = [
        {
            "name": name,
            "interval": f"{EXPORT_INTERVAL_MS}ms",
            "input_series": [{"series": each, "values": values} for each, values in (HEALTHY | series).items()],
            "promql_expr_test": [expectation(*each) for each in firing.items()],
        }
        for name, (series, firing) in STORIES.items()
    ]
    path = tmp_path / "stories.yaml"
    path.write_text(yaml.safe_dump({"rule_files": [str(RULES)], "evaluation_interval": "30s", "tests": tests}))
    promtool("test", "rules", path)


def test_every_alert_fires_in_some_story():
    fired = {f"Kaisho{name}" for _, firing in STORIES.values() for alerts in firing.values() for name in alerts.split()}
    assert fired == {rule["alert"] for rule in rules()}
