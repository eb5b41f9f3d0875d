"""`kaisho up` and `kaisho serve`, as someone at a terminal meets them."""

import json
import os
import signal
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest

from kaisho import Client
from kaisho.v1.venue_pb2 import GetVenueRequest
from kaisho_cli.main import main
from kaisho_local.venue import KAISHO

pytestmark = pytest.mark.live


def command(data, *flags):
    return [*KAISHO, "up", "--data", str(data), "--port", "0", "--nats-port", "0", "--console-port", "0", *flags]


@contextmanager
def up(data, *flags):
    with subprocess.Popen(command(data, *flags), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            banner = ""
            while "Ctrl-C" not in banner:
                banner += process.stdout.readline() or pytest.fail(process.stderr.read())
            found = json.loads((data / "connection.json").read_text())
            with Client(found["address"], (data / "keys/operator.key").read_text()) as client:
                yield process, client, banner
        finally:
            process.kill()


def refusal(data, *flags):
    done = subprocess.run(command(data, *flags), capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    return done.stderr


def processes():
    """Each living process's parent and command line."""
    listed = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,ppid=,stat=,args="], text=True, errors="replace")
    rows = (line.split(None, 3) for line in listed.splitlines())
    return {int(row[0]): (int(row[1]), row[-1]) for row in rows if not row[2].startswith("Z")}


def children_of(process):
    return {pid: words for pid, (parent, words) in processes().items() if parent == process.pid}


def test_a_venue_outlives_a_killed_child_ctrl_c_and_its_own_sigkill_and_leaves_no_process(tmp_path):
    data = tmp_path / "my 取引所"
    rulebook = tmp_path / "mine.toml"
    rulebook.write_text('extends = "basic"\nname = "mine"\n')
    with up(data, "--venue", str(rulebook), "--start", "2026-03-02T10:00:00Z") as (process, client, banner):
        assert "mine is up, on a manual clock" in banner
        assert str(data / "keys/operator.key") in banner
        assert (data / "keys/operator.key").read_text().strip() not in banner
        client.add_instrument("X", base="X", quote="USD", tick="1", lot="1")
        client.open_account("ann")
        client.deposit("ann", "USD", 100)
        (risk,) = (pid for pid, words in children_of(process).items() if "serve risk" in words)
        os.kill(risk, signal.SIGKILL)
        assert "risk was killed by signal 9" in process.stderr.readline()
        client.place("ann", "buy", 2, "X", price=30, client_order_id="kept")
        assert "already running" in refusal(data)
        started = children_of(process)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    assert not started.keys() & processes().keys()

    assert "belongs to the venue 'mine', not 'basic'" in refusal(data, "--venue", "basic")

    rulebook.unlink()
    with up(data, "--no-console") as (process, client, _):
        venue = client.call(GetVenueRequest())
        assert (venue.name, venue.manual_clock, venue.time_ns) == ("mine", True, 1772445600 * 10**9)
        assert [order.client_order_id for order in client.open_orders("ann")] == ["kept"]
        assert client.portfolio("ann").balance("USD").held == 60
        started = children_of(process)
    assert len(started) >= 9
    deadline_s = time.monotonic() + 30
    while started.keys() & processes().keys():
        assert time.monotonic() < deadline_s, "a child outlived its parent's SIGKILL"
        time.sleep(0.02)


def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} is already in use" in refusal(tmp_path, "--port", str(port))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--shards", "0"], "--shards must be from 1 to 64"),
        (["--start", "tomorrow"], "is not a time"),
        (["--tls-cert", "only.pem"], "both --tls-cert and --tls-key"),
        (["--tls-cert", __file__, "--tls-key", __file__], "must be a PEM certificate"),
        (["--host", "0.0.0.0"], "can be reached from other machines"),
    ],
)
def test_a_mistaken_flag_is_refused_before_anything_is_made(tmp_path, capsys, flags, message):
    assert main(["up", "--data", str(tmp_path / "data"), *flags]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "data").exists()
