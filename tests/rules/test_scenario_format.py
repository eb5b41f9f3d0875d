"""The `kaisho scenario` command, as its users meet it."""

import json

import pytest

from kaisho_cli.main import main

HEAD = "venue: basic\nstart: 2026-03-02T10:00:00Z\nsymbol: '7203'\nsteps:\n"
STORY = """\
  - list: {base: n, quote: USD, tick: 0.1, lot: 1}
  - account: {id: 007, deposit: {USD: 0.3}}
  - order: {id: no, account: 007, side: buy, qty: 3, price: 0.10}
    expect: {status: open, price: "~0.11", fills: []}
  - order: {id: 2, account: 007, side: buy, qty: 1, price: 0.1}
"""


@pytest.fixture
def play(tmp_path, capsys):
    def run(content, *flags):
        path = tmp_path / "story.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = main(["scenario", str(path), *flags])
        return status, *capsys.readouterr()

    return run


def test_json_prints_one_line_a_step_and_nothing_else_and_a_refusal_is_a_result(play):
    status, out, _ = play(HEAD + STORY, "--json")
    rows = [json.loads(line) for line in out.splitlines()]
    assert (status, [row["step"] for row in rows]) == (0, [1, 2, 3, 4])
    assert rows[2]["result"] == {"status": "open", "price": "0.1", "qty": "3", "filled": "0", "fills": []}
    assert (rows[3]["result"]["status"], rows[3]["result"]["rule"]) == ("rejected", "C-4")


def test_a_failed_expectation_names_its_line_and_exits_1(play):
    status, out, _ = play(
        HEAD + STORY + "    expect: {status: open}\n  - portfolio: 007\n    expect: {balances: {n: 1}}\n"
    )
    assert status == 1
    assert "story.yaml:9: step 4: status: expected open, got rejected (C-4: The order needs 0.1 USD; 0 is free.)" in out
    assert "story.yaml:11: step 5: balances.n: expected 1, got 0" in out


@pytest.mark.parametrize(
    ("step", "told"),
    [
        ("- ordr: {id: a}", "the nearest is 'order'"),
        ("- order: {id: a, account: a, side: buy, qyt: 1}", "the nearest is 'qty'"),
        ("- order: {id: a, account: a, side: by, qty: 1}", "the nearest is 'buy'"),
        ("- order: {id: a, side: buy, qty: 1}", "needs account"),
        ("- {book: {}, expect: {bid: []}}", "the nearest is 'bids'"),
        ("- {book: {}, audit: {}}", "one verb"),
        ("- account: {id: a, id: b}", "given twice"),
        ("- advance: soon", "not a duration"),
        ("- advance: 2026-03-03T10:00:00", "no offset"),
        ("- call: {Hlat: {}}", "There is no call"),
        ("- order: {id: a, account: a, side: buy, qty: 1, post_only: 2}", "not true or false"),
        ("- call: {ListTrades: {symbol: X, after_trade_id: -1}}", "not a whole number from 0"),
        ("```", "Markdown fence"),
        ("- order:\u00a0{id: a, side: buy}", "no-break space"),
        ("- cancel: [a]", "single value"),
        ("- {cancel: &a x, get_order: *a}", "alias"),
        ("- cancel: " + "[" * 20 + "]" * 20, "nested"),
    ],
)
def test_a_mistake_names_file_and_line_and_exits_2_before_any_step_runs(play, step, told):
    status, out, err = play(f"{HEAD}{STORY}  {step}\n", "--json")
    assert (status, out) == (2, "")
    assert "story.yaml" in err and "10" in err.partition("story.yaml")[2][:10] and told in err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_file_as_windows_saves_it_plays_the_same(play, encoding):
    text = "# 日本語のコメントです\n\n" + HEAD + STORY.replace("side: buy", "Side: BUY")
    assert play(text.replace("\n", "\r\n").encode(encoding), "--json")[:2] == play(HEAD + STORY, "--json")[:2]


def test_a_rulebook_file_is_found_beside_the_scenario(play, tmp_path):
    (tmp_path / "mine.toml").write_text('extends = "basic"\n[orders]\nrule = "M-1"\nallowed = []\n')
    market = "  - order: {id: m, account: 007, side: buy, qty: 1}\n    expect: {rule: M-1}\n"
    assert play(HEAD.replace("basic", "mine.toml") + STORY + market)[0] == 0
