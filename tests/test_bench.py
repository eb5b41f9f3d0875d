"""That the benchmarks run, and measure what they say. How fast anything is, is not tested."""

import json
from collections import Counter

import pytest

from kaisho_bench import flows
from kaisho_cli.main import main


def bench(capsys, *parts):
    assert main(["bench", *parts, "--quick", "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_mix_has_its_shares_and_keeps_about_a_thousand_orders_resting():
    flow = flows.Flow(1)
    flow.opening()
    actions = Counter(command.action for command in flow.mix(50_000))
    shares = [round(actions[action] / 500) for action in (flows.ADD, flows.TAKE, flows.CANCEL, flows.MOVE)]
    assert shares == [9, 3, 6, 82]
    assert 900 < len(flow.book.resting) < 1100


def test_the_parts_in_one_process_give_their_figures(capsys):
    figures = bench(capsys, "book", "core", "price-move", "deep-book", "memory", "liquidations")
    assert figures["book"]["add_cancel"]["volume"]["kaisho"] > 0
    assert {
        "book_vs_fastest_peer",
        "core_vs_lightmatchingengine",
        "price_move_100k_vs_1k",
        "deep_book_vs_shallow",
    } <= set(figures)
    assert figures["bytes_per_resting_order"]["risk"] > figures["bytes_per_resting_order"]["funding"]
    assert figures["liquidations"]["accounts"] == 200


@pytest.mark.live
def test_the_history_part_compares_each_question_at_two_ages(capsys):
    figures = bench(capsys, "history")
    ratios = [each["ratio"] for each in figures["history"].values() if isinstance(each, dict)]
    assert (len(ratios), max(ratios)) == (5, figures["history_10x_vs_1x"])


@pytest.mark.live
def test_the_parts_with_real_processes_give_their_figures(capsys):
    figures = bench(capsys, "venue", "latency")
    assert min(figures["venue_vs_unary_echo"], figures["latency_vs_floor"], figures["unary_calls_per_second"]) > 0
    latency = figures["latency"]
    assert figures["latency_vs_floor"] == pytest.approx(latency["ms"] / latency["floor_ms"])
    assert latency["ratio_both_rested"] == pytest.approx(latency["ms"] / latency["rested_floor_ms"])
    assert latency["ratio_both_back_to_back"] == pytest.approx(latency["back_to_back_ms"] / latency["floor_ms"])
    assert list(figures["percent_stolen_by_host"]) == ["venue", "latency"]
    assert figures["paced"]["p50_ms"] <= figures["paced"]["p99_ms"] <= figures["paced"]["p99.9_ms"]
