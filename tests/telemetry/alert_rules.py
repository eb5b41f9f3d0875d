"""The alert rules that are deployed."""

from pathlib import Path

import yaml

RULES = Path(__file__).resolve().parents[2] / "deploy/alerts/kaisho.rules.yaml"


def rules():
    return [rule for group in yaml.safe_load(RULES.read_text(encoding="utf-8"))["groups"] for rule in group["rules"]]
