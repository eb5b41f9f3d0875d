"""Runs rendered manifests as local processes: a port on loopback for each pod's port, and a folder for each volume."""

import base64
import os
import re
import shutil
import signal
import subprocess
import sysconfig
import urllib.request
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from deploy.manifests import by_name, selects, workloads
from kaisho_local.children import Children
from kaisho_local.folder import DataFolder
from kaisho_local.health import is_serving
from kaisho_local.ports import LOOPBACK, Ports, is_open

ADDRESS = re.compile(r"(?<![\w.-])([\w.{}-]+):(\d{4,5})\b")
# The image's ENTRYPOINT and PATH, where the test has not built one.
INSTALLED = (["kaisho"], {"PATH": os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])})


@dataclass
class Pod:
    name: str
    labels: dict
    spec: dict
    subdomain: str | None
    # The resources of each volume claim.
    claims: dict
    # Each declared port's stand-in.
    ports: dict = field(default_factory=dict)

    @property
    def main(self):
        (container,) = self.spec["containers"]
        return container

    def address(self, port):
        return f"{LOOPBACK}:{self.ports[int(port)]}"


def pods_of(objects):
    pods = {}
    for name, workload in workloads(objects).items():
        spec = workload["spec"]
        claims = {each["metadata"]["name"]: each["spec"]["resources"] for each in spec.get("volumeClaimTemplates", [])}
        for index in range(spec["replicas"]):
            labels = dict(spec["template"]["metadata"]["labels"])
            if workload["kind"] == "StatefulSet":
                labels["apps.kubernetes.io/pod-index"] = str(index)
            pod = Pod(f"{name}-{index}", labels, spec["template"]["spec"], spec.get("serviceName"), claims)
            pods[pod.name] = pod
    return pods


def names_of(objects, pods):
    """What the cluster's DNS would answer: a pod for each name, with the ports that the name reaches."""
    names = {}
    for name, service in by_name(objects, "Service").items():
        chosen = [pod for pod in pods.values() if selects({"matchLabels": service["spec"]["selector"]}, pod.labels)]
        if service["spec"].get("clusterIP") == "None":
            names |= {f"{pod.name}.{name}": (pod, None) for pod in chosen if pod.subdomain == name}
        else:
            names[name] = (chosen[0], [each["port"] for each in service["spec"]["ports"]])
    return names


class Cluster:
    def __init__(self, objects, folder, image=INSTALLED):
        self.pods = pods_of(objects)
        self._names = names_of(objects, self.pods)
        self._folder = folder
        self._entrypoint, self._image_environment = image
        self._data = {name: each["data"] for name, each in by_name(objects, "ConfigMap").items()}
        for name, secret in by_name(objects, "Secret").items():
            self._data[name] = {key: base64.b64decode(value).decode() for key, value in secret["data"].items()}
        (self.settings,) = (data for name, data in self._data.items() if name.startswith("settings-"))
        ports = Ports()
        for pod in self.pods.values():
            pod.ports = {each["containerPort"]: ports.any() for each in pod.main.get("ports", [])}

    def __enter__(self):
        """Everything starts at once, as after `kubectl apply`."""
        with ExitStack() as cleanup:
            self.children = Children(cleanup.enter_context(DataFolder(self._folder)))
            cleanup.callback(self.children.close)
            for pod in sorted(self.pods.values(), key=lambda pod: "initContainers" in pod.spec):
                for container in pod.spec.get("initContainers", []):
                    self._run(pod, container)
                self.children.add(pod.name, *self._process(pod, pod.main))
            for name in self.pods:
                self.wait_until_ready(name)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_):
        self._cleanup.close()

    def passes(self, name, probe):
        """As the kubelet would ask, in plain text."""
        pod = self.pods[name]
        action = pod.main[probe]
        if "grpc" in action:
            return is_serving(pod.address(action["grpc"]["port"]), action["grpc"].get("service", ""))
        if "tcpSocket" in action:
            return is_open(pod.address(action["tcpSocket"]["port"]))
        return self.get(name, action["httpGet"]["port"], action["httpGet"]["path"]) is not None

    def open(self, name, port, path):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return opener.open(f"http://{self.pods[name].address(port)}{path}", timeout=30)

    def get(self, name, port, path):
        try:
            with self.open(name, port, path) as answer:
                return answer.read().decode()
        except OSError:
            return None

    def wait_until_ready(self, name):
        for probe in ("startupProbe", "readinessProbe", "livenessProbe"):
            if probe in self.pods[name].main:
                self.children.wait_until(partial(self.passes, name, probe), f"the {probe} of {name}")

    def leads(self, name):
        return is_serving(self.pods[name].address(7001), "leader")

    def delete(self, name):
        """SIGTERM and the pod's grace period. Returns its exit status."""
        child = self.children.all[name]
        process, child.process = child.process, None
        process.terminate()
        try:
            return process.wait(self.pods[name].spec["terminationGracePeriodSeconds"])
        finally:
            process.kill()

    def kill(self, name):
        self.children.stop([name], signal.SIGKILL)

    def start(self, *names):
        for name in names:
            self.children.start(name)
        for name in names:
            self.wait_until_ready(name)

    def drop_volumes(self, name):
        for claim in self.pods[name].claims:
            shutil.rmtree(self._folder / "pods" / name / claim)
            (self._folder / "pods" / name / claim).mkdir()

    def change_settings(self, **changes):
        """As an edit of the overlay, which reaches each pod when it is next started."""
        self.settings |= changes
        for name, pod in self.pods.items():
            self.children.all[name].environment = self._process(pod, pod.main)[1]

    def execute(self, name, *words):
        """As `kubectl exec`. Returns what it printed."""
        pod = self.pods[name]
        return self._run(pod, pod.main | {"command": list(words), "args": []})

    def _run(self, pod, container):
        command, environment = self._process(pod, container)
        folder = self._mounts(pod, container).get(container.get("workingDir"), self._folder)
        done = subprocess.run(
            command, env=os.environ | environment, cwd=folder, capture_output=True, text=True, timeout=150, check=False
        )
        assert done.returncode == 0, (done.stdout, done.stderr, self.children.dead())
        return done.stdout

    def _process(self, pod, container):
        local = partial(self._localized, pod, self._mounts(pod, container))
        variables = self._variables(pod, container)
        words = [*container.get("command", self._entrypoint), *container.get("args", [])]
        words = [local(_expanded(word, variables)) for word in words]
        if words[0] == "redis-server":
            # It takes its host and its port apart.
            host, port = words.index("--bind") + 1, words.index("--port") + 1
            words[host], words[port] = local(f"{words[host]}:{words[port]}").split(":")
        # Ports, unlike pods' names, cannot be made from a shard's number.
        if template := variables.pop("KAISHO_MATCHING_ADDRESSES", ""):
            for shard in range(int(variables["KAISHO_SHARDS"])):
                variables[f"KAISHO_MATCHING_{shard}_ADDRESSES"] = template.replace("{shard}", str(shard))
        archive = variables.get("KAISHO_ARCHIVE", "")
        assert "://" not in archive or f"endpoint_override={LOOPBACK}:" in archive, "The bucket is not on loopback."
        image = self._image_environment if "kaisho" in container["image"] else INSTALLED[1]
        return words, image | {name: local(value) for name, value in variables.items()}

    def _variables(self, pod, container):
        variables = {}
        for source in container.get("envFrom", []):
            variables |= self._data[(source.get("configMapRef") or source["secretRef"])["name"]]
        # Only a StatefulSet's pods have an index, and the others read it as empty.
        labels = {"apps.kubernetes.io/pod-index": ""} | pod.labels
        fields = {"metadata.name": pod.name} | {f"metadata.labels['{key}']": text for key, text in labels.items()}
        for each in container.get("env", []):
            if "value" in each:
                variables[each["name"]] = _expanded(each["value"], variables)
            elif secret := each["valueFrom"].get("secretKeyRef"):
                variables[each["name"]] = self._data[secret["name"]][secret["key"]]
            else:
                variables[each["name"]] = fields[each["valueFrom"]["fieldRef"]["fieldPath"]]
        return variables

    def _mounts(self, pod, container):
        volumes = {each["name"]: each for each in pod.spec.get("volumes", [])} | {name: {} for name in pod.claims}
        mounts = {
            each["mountPath"]: self._folder / "pods" / pod.name / each["name"]
            for each in container.get("volumeMounts", [])
        }
        for folder in mounts.values():
            volume = volumes[folder.name]
            source = volume.get("configMap", {}).get("name") or volume.get("secret", {}).get("secretName")
            if not folder.exists():
                folder.mkdir(parents=True)
                for name, text in self._data[source].items() if source else ():
                    (folder / name).write_text(self._localized(pod, mounts, text) if name.endswith(".conf") else text)
        return mounts

    def _localized(self, pod, mounts, text):
        """A name that the cluster would not resolve, or a path outside the container's volumes, is an error."""

        def address(match):
            if match[1] == LOOPBACK:
                return match[0]
            target, open_ports = (pod, None) if match[1] == "0.0.0.0" else self._names[match[1]]
            assert open_ports is None or int(match[2]) in open_ports
            return target.address(match[2])

        def path(match):
            (mount,) = (mount for mount in mounts if Path(match[0]).is_relative_to(mount))
            return str(mounts[mount] / Path(match[0]).relative_to(mount))

        return re.sub(r'(?:^|(?<="))/[\w./-]+', path, ADDRESS.sub(address, text))


def _expanded(text, variables):
    return re.sub(r"\$\((\w+)\)", lambda match: variables[match[1]], text)
