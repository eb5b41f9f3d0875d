"""The production overlay, run as rendered: TLS, three NATS servers, two shards, standbys, three gateways, a bucket."""

import json
import re
import signal
import ssl
from functools import partial

import pytest

from deploy.bucket import s3_server
from deploy.cluster import Cluster
from deploy.manifests import edit, needs_kubectl, prepared, render
from deploy.store_limits import assert_stores_have_room_beyond_their_limits
from deploy.trading import fills_from_the_archive, heard_by_the_public, open_markets, operator, trade
from kaisho_local.health import is_serving

pytestmark = [pytest.mark.live, needs_kubectl, pytest.mark.timeout(400)]


@pytest.fixture(scope="module")
def s3(tmp_path_factory):
    with s3_server(tmp_path_factory.mktemp("s3")) as client:
        client.create_bucket(Bucket="kaisho")
        yield client


@pytest.fixture(scope="module")
def overlay(s3, tmp_path_factory):
    overlay = prepared(tmp_path_factory.mktemp("production"), "production")
    edit(overlay / "kustomization.yaml", "s3.example.com", s3.meta.endpoint_url.removeprefix("https://"))
    return overlay


@pytest.fixture(scope="module")
def cluster(overlay, tmp_path_factory):
    with Cluster(render(overlay), tmp_path_factory.mktemp("cluster")) as running:
        yield running


@pytest.fixture(scope="module")
def client(cluster, overlay):
    with operator(cluster, overlay) as connected:
        yield connected


@pytest.fixture(scope="module")
def symbols(client):
    return open_markets(client, 2)


def leader_of(cluster, *pods):
    found = []
    cluster.children.wait_until(lambda: found.extend(filter(cluster.leads, pods)) or found, f"a leader among {pods}")
    return found[0]


def test_both_shards_trade_over_tls_and_the_public_hears_it(cluster, overlay, client, symbols):
    assert [trade(client, symbol) for symbol in symbols] == [2, 2]
    password = (overlay / "secrets/nats-public-password").read_text()
    url = f"tls://public:{password}@{cluster.pods['nats-2'].address(4222)}"
    trust = ssl.create_default_context(cafile=overlay / "secrets/authority.pem")
    assert heard_by_the_public(url, lambda: trade(client, symbols[0]), trust).startswith("kaisho.md.")


def test_the_console_reads_the_gateway_and_the_feed_over_tls(cluster, client, symbols):
    """Only the feed can change a live view's book."""
    assert json.loads(cluster.get("console-0", 8080, "/api/venue"))["name"] == "basic"
    with cluster.open("console-0", 8080, f"/api/live?symbol={symbols[0]}") as events:
        frames = (json.loads(line.removeprefix(b"data:")) for line in events if line.strip())
        assert next(frames).get("bids") == []
        client.place("ann", "buy", 3, symbols[0], price=1)
        assert next(frame["bids"] for frame in frames if frame["bids"]) == [["1", "3"]]


def test_each_of_a_pair_begins_on_a_different_nats_server(cluster):
    for pair in (("risk-0", "risk-1"), ("matching-0", "matching-standby-0"), ("matching-1", "matching-standby-1")):
        assert [cluster.children.all[name].environment["KAISHO_ORDINAL"] for name in pair] == ["0", "1"]


def test_only_the_health_port_answers_in_plain_text(cluster):
    for name, port in (("gateway-0", 50051), ("risk-0", 7000), ("matching-standby-1", 7000), ("archive-0", 7000)):
        cluster.wait_until_ready(name)
        assert not is_serving(cluster.pods[name].address(port), "liveness")


def test_every_stream_is_on_three_servers_that_sync_each_write(cluster, symbols):
    for name in ("nats-0", "nats-1", "nats-2"):
        report = json.loads(cluster.get(name, 8222, "/jsz?accounts=true&streams=true&config=true"))
        assert report["config"]["sync_always"] is True
        streams = [stream for account in report["account_details"] for stream in account.get("stream_detail", [])]
        assert {"kaisho-log-risk", "kaisho-log-matching-1", "kaisho-snapshots"} <= {each["name"] for each in streams}
        assert {each["config"]["num_replicas"] for each in streams} == {3}


def test_the_stores_limits_fit_their_volumes_and_memory(cluster, symbols):
    assert_stores_have_room_beyond_their_limits(cluster)


def files_in(s3, prefix):
    return s3.list_objects_v2(Bucket="kaisho", Prefix=prefix)["KeyCount"]


def test_the_archive_fills_its_bucket_and_serves_what_the_toolbox_adds(cluster, s3, client, symbols):
    cluster.children.wait_until(lambda: files_in(s3, "live/index/risk/"), "the archive's first segment")
    trade(client, symbols[0])
    before, after = fills_from_the_archive(cluster, client, "toolbox-0")
    assert after == before != [] and files_in(s3, "live/history/fills/")


def test_a_rollout_finishes_because_a_standby_is_ready(cluster, client, symbols):
    for name in ("risk-1", "risk-0"):
        assert cluster.delete(name) == 0
        assert trade(client, symbols[0]) == 2
        cluster.start(name)
    assert leader_of(cluster, "risk-0", "risk-1")


def test_trading_goes_on_when_a_node_goes_silent_with_a_leader_a_gateway_and_a_nats_server(cluster, client, symbols):
    lost = [leader_of(cluster, "matching-1", "matching-standby-1"), "gateway-2", "nats-1"]
    for name in lost:
        cluster.children.all[name].process.send_signal(signal.SIGSTOP)
    assert [trade(client, symbol) for symbol in symbols] == [2, 2]
    for name in lost:
        cluster.kill(name)
    cluster.drop_volumes("nats-1")
    cluster.start(*lost)
    assert [trade(client, symbol) for symbol in symbols] == [2, 2]


def test_a_stopped_venue_verifies_and_its_backup_restores_to_new_volumes(cluster, s3, client, symbols):
    """The manual's steps for an upgrade, and then for a restore."""
    toolbox = partial(cluster.execute, "toolbox-0", "kaisho")
    gateways, services, stores = (
        [name for name, pod in cluster.pods.items() if pod.labels["app.kubernetes.io/component"] == component]
        for component in ("gateway", "service", "store")
    )
    trade(client, symbols[1])
    before = client.portfolio("ann").balance("USD")
    fills = list(client.fills("ann"))
    assert re.search(r"of 7 logs and \d+ archived segments", toolbox("backup", "monday.zip", "--nats-url"))
    trade(client, symbols[1])
    cluster.children.stop(gateways)
    cluster.children.stop(services)
    assert json.loads(toolbox("verify", "--recent", "--nats-url", "--json"))["ok"] is True

    for name in stores:
        cluster.kill(name)
        cluster.drop_volumes(name)
    cluster.drop_volumes("archive-0")
    cluster.change_settings(KAISHO_ARCHIVE=cluster.settings["KAISHO_ARCHIVE"].replace("/live?", "/restored?"))
    cluster.start(*stores)
    toolbox("restore", "monday.zip", "--nats-url")
    cluster.start(*services, *gateways)
    assert client.portfolio("ann").balance("USD") == before
    assert list(client.fills("ann")) == fills and files_in(s3, "restored/history/fills/")
    assert [trade(client, symbol) for symbol in symbols] == [2, 2]
    assert json.loads(toolbox("audit", "--json"))["balanced"] is True
