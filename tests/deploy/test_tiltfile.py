"""The Tiltfile, evaluated with stand-ins that take the arguments which Tilt's API reference gives."""

import argparse
import graphlib
import os
import re
import subprocess
import sys

import pytest
import starlark
from yaml import dump_all, safe_load, safe_load_all

from deploy.manifests import ROOT, by_name, copy_of_manifests, needs_kubectl, render, selects, workloads
from kaisho_cli.commands import traders

pytestmark = needs_kubectl


class Tilt:
    """Each method has the documented parameters in their order, as far as the last that may be given by position."""

    def __init__(self, folder):
        self.folder = folder
        self.resources = {}
        self.custom = {}

    def local(self, command):
        program, script, *words = command
        assert program == "../.venv/bin/python"
        subprocess.run([sys.executable, ROOT / "tilt" / script, *words], cwd=self.folder, check=True)

    def kustomize(self, pathToDir):
        return dump_all(render(self.folder / pathToDir))

    def filter_yaml(self, yaml, labels=None, name=None, namespace=None, kind=None):
        matching, rest = [], []
        for each in safe_load_all(yaml):
            matches = re.search(name, each["metadata"]["name"], re.I) and re.search(kind, each["kind"], re.I)
            (matching if matches else rest).append(each)
        return [dump_all(matching), dump_all(rest)]

    def k8s_yaml(self, yaml):
        self.objects = list(safe_load_all(yaml))
        self.workloads = workloads(self.objects)

    def k8s_custom_deploy(self, name, apply_cmd, delete_cmd, deps, *, apply_env, delete_env):
        self.custom[name] = [(apply_cmd, apply_env), (delete_cmd, delete_env)]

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

    def k8s_resource(
        self, workload="", *, port_forwards=(), resource_deps=(), auto_init=True, pod_readiness="", labels=()
    ):
        if workload in self.custom:
            # It has no pods to wait for.
            assert pod_readiness == "ignore"
        else:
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
    assert set(order) == {*tilt.workloads, "uncategorized", "names", "traders"}
    places = [order.index(name) for name in ("nats", "risk", "matching", "gateway", "console")]
    assert places == sorted(places) and order.index("names") < order.index("risk")


def test_no_workload_is_given_a_service_that_others_need(tilt):
    """Tilt gives a Service to the first workload whose pods it selects."""
    pods = [each["spec"]["template"]["metadata"]["labels"] for each in tilt.workloads.values()]
    for service in by_name(tilt.objects, "Service").values():
        assert sum(selects({"matchLabels": service["spec"]["selector"]}, labels) for labels in pods) == 1


def test_the_shared_service_is_handed_whole_to_kubectl(tilt, tmp_path):
    (tmp_path / "kubectl").write_text("#!/bin/sh\ncat\n")
    (tmp_path / "kubectl").chmod(0o700)
    for command, variables in tilt.custom["names"]:
        environment = variables | {"PATH": f"{tmp_path}:{os.defpath}"}
        service = safe_load(subprocess.check_output(command, shell=True, env=environment))
        assert (service["kind"], service["metadata"]) == ("Service", {"name": "venue", "namespace": "kaisho-dev"})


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
