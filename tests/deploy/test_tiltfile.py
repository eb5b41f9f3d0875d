"""The Tiltfile, evaluated with stand-ins that take the arguments which Tilt's API reference gives."""

import argparse
import graphlib
import re
import subprocess
import sys

import pytest
import starlark

from deploy.manifests import ROOT, copy_of_manifests, needs_kubectl, render, workloads
from kaisho_cli.commands import traders

pytestmark = needs_kubectl


class Tilt:
    """Each method has the documented parameters in their order, as far as the last that may be given by position."""

    def __init__(self, folder):
        self.folder = folder
        self.resources = {}

    def local(self, command):
        program, script, *words = command
        assert program == "../.venv/bin/python"
        subprocess.run([sys.executable, ROOT / "tilt" / script, *words], cwd=self.folder, check=True)

    def kustomize(self, pathToDir):
        return render(self.folder / pathToDir)

    def k8s_yaml(self, yaml):
        self.workloads = workloads(yaml)

    def docker_build(self, ref, context, build_args=None, dockerfile="Dockerfile", *, live_update=(), target=""):
        assert (self.folder / context).resolve() == self.folder.parent
        self.image, self.build_args, self.steps, self.target = ref, build_args, live_update, target
        self.dockerfile = (self.folder / dockerfile).read_text()

    def sync(self, local_path, remote_path):
        return ["sync", local_path, remote_path]

    def run(self, cmd):
        return ["run", cmd]

    def port_forward(self, local_port, container_port=None, name=None):
        return [local_port, container_port]

    def k8s_resource(self, workload="", *, port_forwards=(), resource_deps=(), auto_init=True, labels=()):
        ports = self.workloads[workload]["spec"]["template"]["spec"]["containers"][0].get("ports", [])
        assert {port for _, port in port_forwards} <= {each["containerPort"] for each in ports}
        self.resources[workload] = {"after": resource_deps, "forwards": port_forwards, "starts": auto_init}

    def local_resource(self, name, cmd, *, resource_deps=(), auto_init=True, serve_cmd="", labels=()):
        self.resources[name] = {"after": resource_deps, "forwards": [], "starts": auto_init, "serves": serve_cmd}


@pytest.fixture(scope="module")
def tilt(tmp_path_factory):
    tilt = Tilt(copy_of_manifests(tmp_path_factory.mktemp("tilt")) / "tilt")
    module = starlark.Module()
    for name in vars(Tilt):
        if not name.startswith("_"):
            module.add_callable(name, getattr(tilt, name))
    starlark.eval(
        module, starlark.parse("Tiltfile", (tilt.folder / "Tiltfile").read_text()), starlark.Globals.standard()
    )
    return tilt


def test_every_workload_is_a_resource_and_they_start_in_order(tilt):
    order = list(
        graphlib.TopologicalSorter({name: each["after"] for name, each in tilt.resources.items()}).static_order()
    )
    assert set(order) == {*tilt.workloads, "traders"}
    places = [order.index(name) for name in ("nats", "risk", "matching", "gateway", "console")]
    assert places == sorted(places)


def test_the_api_the_feed_and_the_console_are_forwarded(tilt):
    forwarded = {name: each["forwards"] for name, each in tilt.resources.items() if each["forwards"]}
    assert forwarded == {"gateway": [[50051, 50051]], "nats": [[4222, 4222]], "console": [[8080, 8080]]}


def test_source_is_synced_to_where_an_uncompiled_writable_image_reads_it(tilt):
    stage = tilt.dockerfile.partition(f" AS {tilt.target}\n")[2]
    *syncs, last = tilt.steps
    assert tilt.build_args == {"KAISHO_COMPILE": "0"} and last[0] == "run"
    assert set(re.search("PYTHONPATH=(.*)", stage)[1].split(":")) <= {remote for _, _, remote in syncs}
    assert all((ROOT / "tilt" / local).resolve() == ROOT / remote.removeprefix("/app/") for _, local, remote in syncs)
    for name, workload in tilt.workloads.items():
        (container,) = workload["spec"]["template"]["spec"]["containers"]
        ours = container["image"].partition(":")[0] == tilt.image
        assert ours == (name not in ("nats", "redis")) == (not container["securityContext"]["readOnlyRootFilesystem"])


def test_the_traders_wait_to_be_asked_and_use_the_forwarded_port_and_the_generated_key(tilt):
    resource = tilt.resources["traders"]
    parser = argparse.ArgumentParser()
    traders.add_arguments(parser)
    arguments = parser.parse_args(resource["serves"][2:])
    assert resource["serves"][:2] == ["../.venv/bin/kaisho", "traders"] and not resource["starts"]
    assert arguments.address == "localhost:50051" and (tilt.folder / arguments.key_file).is_file()
