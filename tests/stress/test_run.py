import json
from html.parser import HTMLParser

import pytest

from kaisho_cli.main import main
from kaisho_rulebook.loading import load
from kaisho_sim.stress.candles import read_candles
from kaisho_sim.stress.page import page
from kaisho_sim.stress.run import run_stress
from kaisho_sim.stress.settings import Settings

# Synthetic: a calm start, a slow slide, a fall of half in a few minutes, and time for the halts to end.
CLOSES = [8000] * 6 + list(range(7990, 7700, -20)) + [7300, 6800, 6200, 5600, 5000, 4400] + [4000] * 35


@pytest.fixture(scope="module")
def crash(tmp_path_factory):
    path = tmp_path_factory.mktemp("stress") / "crash.csv"
    pairs = zip([CLOSES[0], *CLOSES], CLOSES, strict=False)
    lines = [f"{1584000000 + 60 * minute},{was},{was},{close},{close}" for minute, (was, close) in enumerate(pairs)]
    path.write_text("\n".join(lines))
    return str(path)


@pytest.fixture
def stress(crash, capsys):
    def run(venue, *options):
        assert main(["stress", "--venue", venue, "--prices", crash, "--accounts", "40", "--json", *options]) == 0
        report = json.loads(capsys.readouterr().out)
        assert report["balanced"] is True
        assert report["trades"] > 40
        return report

    return run


def test_a_crash_halts_the_cfd_and_sells_accounts_out(stress):
    """BF-6, BF-13."""
    report = stress("bitflyer-cfd")
    assert report["currency"] == "JPY"
    assert report["halts"] == len(report["halt_list"]) > 0
    assert report["halt_list"][0]["rule"] == "BF-6"
    assert report["stages"]["sell_out"] >= report["liquidations"] > 0


def test_a_crash_cuts_losses_on_a_cross_margined_venue(stress):
    """FX-15."""
    report = stress("ftx-japan")
    assert (report["symbols"], report["halts"]) == (["BTC-PERP"], 0)
    assert report["liquidations"] > 0


def test_more_leverage_than_an_individual_may_have_leaves_debts(stress):
    report = stress("ftx-japan", "--leverage", "25")
    assert report["negative_accounts"] > 0
    assert float(report["uncovered_loss"]) > 0


def test_the_waterfall_reaches_every_stage_and_leaves_no_account_below_zero(stress):
    """MT-17, MT-18, MT-19, MT-20, MT-21."""
    report = stress("cf-mtf", "--accounts", "120", "--assignment", "10000")
    assert report["symbols"] == ["PF_XBTUSD", "PI_XBTUSD"]
    assert [stage for stage, steps in report["stages"].items() if not steps] == ["sell_out"]
    assert (report["negative_accounts"], report["still_liquidating"]) == (0, 0)


def test_a_spot_venue_trades_and_liquidates_no_one(stress):
    report = stress("basic")
    assert (report["liquidations"], report["refusals"]) == (0, {})


def test_the_same_seed_gives_the_same_run_and_another_seed_another(stress):
    first = stress("bitflyer-cfd", "--seed", "7")
    assert stress("bitflyer-cfd", "--seed", "7") == first
    assert stress("bitflyer-cfd", "--seed", "8")["state_hash"] != first["state_hash"]


def test_the_page_is_self_contained_and_keeps_a_users_text_as_text(crash):
    title = "<script>alert(1)</script>"
    outcome = run_stress(load("bitflyer-cfd", changes={"title": title}), read_candles(crash), Settings(accounts=20))
    tags, attributes, texts = set(), set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, pairs: (tags.add(tag), attributes.update(dict(pairs)))
    parser.handle_data = texts.append
    parser.feed(page(outcome))
    assert {"svg", "polyline", "rect"} <= tags
    assert "script" not in tags
    assert not attributes & {"src", "href"}
    assert {f"Stress run: {title}", outcome.state_hash, "Sell-out (BF-13)"} <= set(texts)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--accounts", "0"], "--accounts must be"),
        (["--symbol", "NOPE"], "'NOPE' is not"),
        (["--symbol", "PF_XBTUSD", "--symbol", "PF_ETHUSD"], "one asset"),
        (["--scale", "0.001"], "under 100 ticks"),
        (["--html", "no/such/folder/page.html"], "cannot be written"),
    ],
)
def test_a_run_that_makes_no_sense_is_refused_before_it_starts(crash, capsys, options, complaint):
    assert main(["stress", "--venue", "cf-mtf", "--prices", crash, *options]) == 2
    assert complaint in capsys.readouterr().err
