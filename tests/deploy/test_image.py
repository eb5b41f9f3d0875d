"""The Dockerfile's steps on a clean copy of its files, and the dev overlay run from what they install."""

import json
import os
import re
import signal
import subprocess
from functools import partial
from pathlib import Path

import pytest

from deploy.cluster import Cluster
from deploy.image import Build, copy_context
from deploy.manifests import edit, needs_kubectl, prepared, render
from deploy.store_limits import assert_stores_have_room_beyond_their_limits
from deploy.trading import fills_from_the_archive, heard_by_the_public, open_markets, operator, trade
from kaisho_local.ports import LOOPBACK, Ports

pytestmark = [pytest.mark.live, pytest.mark.timeout(900)]

# Not the newest, which pip would choose by itself.
OLDER_SETUPTOOLS = "84.2.0"


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """Compiling takes minutes, and `make test-compiled` covers it."""
    context = copy_context(tmp_path_factory.mktemp("context"))
    constraints = context / "constraints.txt"
    constraints.write_text(re.sub(r"(?m)^setuptools==.*", f"setuptools=={OLDER_SETUPTOOLS}", constraints.read_text()))
    return Build(tmp_path_factory.mktemp("image"), context, {"KAISHO_COMPILE": "0"})


def test_the_constraints_choose_the_tools_that_build_the_image(build):
    (wheel,) = build.stages["release"].folder.glob("opt/kaisho/lib/*/site-packages/kaisho-*.dist-info/WHEEL")
    assert f"Generator: setuptools ({OLDER_SETUPTOOLS})" in wheel.read_text()


def test_the_default_image_is_not_root_and_holds_only_the_install(build):
    name = list(build.stages)[-1]
    stage = build.enter(name)
    assert (name, stage.user, list(stage.folder.iterdir())) == ("release", "10001:10001", [stage.folder / "opt"])
    command = ["python", "-c", "import kaisho; print(kaisho.__path__[0], end='')"]
    package = subprocess.check_output(command, env=stage.environment, cwd=stage.folder, text=True)
    assert package.startswith(str(build.root))
    assert Path(package, "protos/trading.proto").is_file()


def test_the_live_image_runs_synced_source_after_a_hangup(build, tmp_path):
    stage = build.enter("live")
    words = ["serve", "custodian", "--listen", f"{LOOPBACK}:{Ports().any()}", "--custodian-data", tmp_path]
    source = stage.folder / "app/services/kaisho_custodian/__init__.py"
    source.unlink()
    source.write_text("print('first', flush=True)")
    command = [*stage.entrypoint, *words]
    # Under `nohup` the signal is ignored, and a shell that inherits that cannot trap it.
    heed_hangups = partial(signal.signal, signal.SIGHUP, signal.SIG_DFL)
    with subprocess.Popen(
        command, env=stage.environment, stdout=subprocess.PIPE, text=True, process_group=0, preexec_fn=heed_hangups
    ) as process:
        try:
            assert process.stdout.readline() == "first\n"
            source.write_text("print('the second', flush=True)")
            process.send_signal(signal.SIGHUP)
            assert process.stdout.readline() == "the second\n"
            process.terminate()
            # The pipe closes only once the child has gone too.
            process.communicate(timeout=60)
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise


@needs_kubectl
class TestDevOverlay:
    """With the two edits that the manual gives: a rulebook of one's own, and more shards."""

    @pytest.fixture(scope="class")
    @staticmethod
    def overlay(tmp_path_factory):
        overlay = prepared(tmp_path_factory.mktemp("dev"), "dev")
        (overlay / "mine.toml").write_text('extends = "basic"\nname = "mine"\n')
        edit(overlay / "kustomization.yaml", "files: [venue.toml]", "files: [venue.toml=mine.toml]")
        edit(overlay / "kustomization.yaml", "KAISHO_SHARDS=1", "KAISHO_SHARDS=3")
        return overlay

    @pytest.fixture(scope="class")
    @staticmethod
    def cluster(build, overlay, tmp_path_factory):
        stage = build.enter("release")
        image = stage.entrypoint, stage.environment
        with Cluster(render(overlay), tmp_path_factory.mktemp("cluster"), image) as running:
            yield running

    @pytest.fixture(scope="class")
    @staticmethod
    def client(cluster, overlay):
        with operator(cluster, overlay) as connected:
            yield connected

    @pytest.fixture(scope="class")
    @staticmethod
    def symbols(client):
        return open_markets(client, 3)

    def test_every_shard_trades_and_the_public_hears_it(self, cluster, overlay, client, symbols):
        assert [trade(client, symbol) for symbol in symbols] == [2, 2, 2]
        password = (overlay / "secrets/nats-public-password").read_text()
        url = f"nats://public:{password}@{cluster.pods['nats-0'].address(4222)}"
        assert heard_by_the_public(url, lambda: trade(client, symbols[0])).startswith("kaisho.md.")
        assert json.loads(cluster.execute("toolbox-0", "kaisho", "audit", "--json"))["balanced"] is True

    def test_the_console_shows_the_mounted_rulebook_with_a_key_of_its_own(self, cluster):
        assert "<html" in cluster.get("console-0", 8080, "/")
        assert '"mine"' in cluster.get("console-0", 8080, "/api/venue")

    def test_the_stores_limits_fit_their_volumes_and_memory(self, cluster, symbols):
        assert_stores_have_room_beyond_their_limits(cluster)

    def test_the_archive_is_a_folder_that_only_its_own_pod_can_use(self, cluster, client, symbols):
        trade(client, symbols[0])
        before, after = fills_from_the_archive(cluster, client, "archive-0")
        assert after == before != []
        assert "KAISHO_ARCHIVE" not in cluster.children.all["toolbox-0"].environment

    def test_a_service_is_alive_but_not_ready_until_it_has_recovered(self, cluster, client, symbols):
        trade(client, symbols[0])
        before = client.portfolio("ann").balance("USD")
        assert [cluster.delete(name) for name in ("risk-0", "nats-0")] == [0, 0]
        cluster.children.start("risk-0")
        cluster.children.wait_until(lambda: cluster.passes("risk-0", "livenessProbe"), "risk's liveness")
        assert not cluster.passes("risk-0", "readinessProbe")
        cluster.children.start("nats-0")
        cluster.wait_until_ready("risk-0")
        cluster.wait_until_ready("gateway-0")
        assert client.portfolio("ann").balance("USD") == before
