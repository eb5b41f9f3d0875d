"""Rendering the overlays, in a copy that has secrets of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
NAME = "app.kubernetes.io/name"
STATEFUL = ("risk", "matching", "funding", "settlement", "marketdata", "surveillance")
BUCKET_LOGIN = {"AWS_ACCESS_KEY_ID": "made-up-id", "AWS_SECRET_ACCESS_KEY": "made-up-key"}

needs_kubectl = pytest.mark.skipif(
    not (shutil.which("kubectl") or os.environ.get("CI")), reason="kubectl is not installed, so nothing can be rendered"
)


def copy_of_manifests(folder):
    for part in ("deploy", "tilt"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("secrets"))
    return folder


def make_secrets(*words, login=BUCKET_LOGIN):
    command = [sys.executable, ROOT / "scripts/make_secrets.py", *words]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")} | login
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def prepared(folder, name):
    """An overlay as its user has it, just before applying it."""
    overlay = copy_of_manifests(folder) / "deploy/overlays" / name
    made = make_secrets(overlay, *(["--tls", "--bucket"] if name == "production" else []))
    assert made.returncode == 0, made.stderr
    return overlay


def edit(path, old, new):
    text = path.read_text()
    assert text.count(old) == 1
    path.write_text(text.replace(old, new))


def render(overlay):
    done = subprocess.run(["kubectl", "kustomize", overlay], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return list(yaml.safe_load_all(done.stdout))


def by_name(objects, *kinds):
    return {each["metadata"]["name"]: each for each in objects if each["kind"] in kinds}


def workloads(objects):
    return by_name(objects, "StatefulSet", "Deployment")


def selects(selector, labels):
    expressions = selector.get("matchExpressions", [])
    assert all(each["operator"] == "In" for each in expressions)
    return selector.get("matchLabels", {}).items() <= labels.items() and all(
        labels.get(each["key"]) in each["values"] for each in expressions
    )
