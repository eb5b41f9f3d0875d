"""Carries out a Dockerfile's steps with a folder for each stage, and this machine's Python for the base image's."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from deploy.manifests import ROOT

_IMAGE_PATH = re.compile(r"(?<![\w/])/(?=(?:app|opt/kaisho)\b)")


@dataclass
class Stage:
    folder: Path
    environment: dict
    entrypoint: list = field(default_factory=list)
    user: str = "0"


def copy_context(folder):
    """What .dockerignore lets through. It shuts out everything, names what comes in, then drops names at any depth."""
    first, *rules = (line for line in (ROOT / ".dockerignore").read_text().splitlines() if not line.startswith("#"))
    assert first == "*" and all(rule.startswith(("!", "**/")) for rule in rules)
    dropped = shutil.ignore_patterns(*(rule.removeprefix("**/") for rule in rules if rule.startswith("**/")))
    for name in (rule[1:] for rule in rules if rule.startswith("!")):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        _copy(ROOT / name, folder / name, dropped)
    return folder


class Build:
    def __init__(self, folder, context, arguments):
        self.stages = {}
        # An installed program holds its own path, so each stage in turn appears at this one.
        self.root = folder / "root"
        base = folder / "base"
        base.mkdir()
        (base / "python").symlink_to(Path(sys.executable).resolve())
        for line in (ROOT / "deploy/Dockerfile").read_text().splitlines():
            verb, _, rest = line.partition(" ")
            words = rest.split()
            if verb == "FROM":
                parent = self.stages.get(words[0])
                stage = Stage(folder / words[2], {"PATH": f"{base}:{os.defpath}", "PYTHONPATH": ""})
                stage.folder.mkdir()
                if parent:
                    _copy(parent.folder, stage.folder, how=os.link)
                    stage = Stage(stage.folder, dict(parent.environment), parent.entrypoint, parent.user)
                self.stages[words[2]] = stage
                self.enter(words[2])
                working, declared = stage.folder, {}
            elif verb == "ARG":
                name, default = rest.split("=")
                declared[name] = arguments.get(name, default)
            elif verb == "ENV":
                for name, value in (word.split("=") for word in words):
                    stage.environment[name] = self.inside(value).replace("$PATH", stage.environment["PATH"])
            elif verb == "WORKDIR":
                working = stage.folder / rest.lstrip("/")
                working.mkdir()
            elif verb == "COPY":
                self._copy_in(words, context, stage, working)
            elif verb == "RUN":
                environment = os.environ | stage.environment | declared
                subprocess.run(self.inside(rest), shell=True, cwd=working, env=environment, check=True)
            elif verb == "USER":
                stage.user = rest
            elif verb == "ENTRYPOINT":
                stage.entrypoint = [self.inside(word) for word in json.loads(rest)]
            else:
                assert verb in ("", "#"), f"{verb} is not understood"

    def enter(self, name):
        self.root.unlink(missing_ok=True)
        self.root.symlink_to(self.stages[name].folder)
        return self.stages[name]

    def inside(self, text):
        return _IMAGE_PATH.sub(f"{self.root}/", text)

    def _copy_in(self, words, context, stage, working):
        flags = dict(word[2:].split("=") for word in words if word.startswith("--"))
        *sources, destination = (word for word in words if not word.startswith("--"))
        origin = self.stages[flags["from"]].folder if "from" in flags else context
        target = stage.folder / destination[1:] if destination.startswith("/") else working / destination
        target.mkdir(parents=True, exist_ok=True)
        for source in sources:
            _copy(origin / source.lstrip("/"), target, how=os.link)


def _copy(source, target, ignore=None, how=shutil.copy2):
    if source.is_dir():
        shutil.copytree(source, target, symlinks=True, ignore=ignore, dirs_exist_ok=True, copy_function=how)
    else:
        shutil.copy2(source, target)
