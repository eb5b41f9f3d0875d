"""A YAML file as text, lists and maps that know their lines. No value is ever read as a number."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Final

import yaml

from kaisho_domain.refusals import shown
from kaisho_files.text import FileError, read_text

MAX_BYTES: Final = 8 << 20
MAX_DEPTH: Final = 16

_LOADER: Final = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


@dataclass
class Node:
    path: str
    line: int
    value: "str | list[Node] | dict[str, Node]"
    # The line of the key that it stands under.
    key_line: int = 0

    def error(self, cause: str) -> FileError:
        return FileError(self.path, cause, self.line)

    def text(self, what: str) -> str:
        if not isinstance(self.value, str):
            raise self.error(f"{what} must be a single value, not a list or a map.")
        return self.value

    def items(self, what: str) -> "list[Node]":
        if not isinstance(self.value, list):
            raise self.error(f"{what} must be a list.")
        return self.value

    def entries(self, what: str) -> "dict[str, Node]":
        """A key with nothing after it is an empty map."""
        if self.value != "" and not isinstance(self.value, dict):
            raise self.error(f"{what} must be a map, such as {{key: value}}.")
        return self.value if isinstance(self.value, dict) else {}

    def fields(
        self, what: str, known: Collection[str], required: Collection[str] = (), noun: str = "key"
    ) -> "dict[str, Node]":
        """A map whose keys, in any letter case, are all known."""
        found = {}
        for key, node in self.entries(what).items():
            if key.lower() not in known or key.lower() in found:
                fault = "is given twice" if key.lower() in found else f"is unknown{nearest(key, known)}"
                raise FileError(self.path, f"In {what}, the {noun} {shown(key)} {fault}.", node.key_line)
            found[key.lower()] = node
        if missing := [key for key in required if key not in found]:
            raise self.error(f"{what} needs {' and '.join(missing)}.")
        return found

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        return [node.plain() for node in self.value] if isinstance(self.value, list) else self.value


def nearest(name: str, known: Collection[str]) -> str:
    matches = get_close_matches(name.lower(), known, n=1, cutoff=0)
    return f"; the nearest is {matches[0]!r}" if matches else ""


def read(path: Path) -> Node:
    return parse(read_text(path, max_bytes=MAX_BYTES), str(path))


def parse(text: str, path: str) -> Node:
    """Built from the parser's events, so that aliases and deep nesting are refused before they cost anything."""
    root = Node(path, 1, [])
    open_nodes = [root]
    keys: list[Node | None] = [None]
    try:
        for event in yaml.parse(text, _LOADER):
            line = event.start_mark.line + 1 if event.start_mark else 1
            if isinstance(event, yaml.AliasEvent):
                raise FileError(path, "An alias (*name) is not allowed in a scenario; write the value out.", line)
            if isinstance(event, yaml.CollectionEndEvent):
                del open_nodes[-1], keys[-1]
            elif isinstance(event, yaml.NodeEvent):
                is_map = isinstance(event, yaml.MappingStartEvent)
                node = Node(path, line, event.value if isinstance(event, yaml.ScalarEvent) else {} if is_map else [])
                keys[-1] = _attach(open_nodes[-1], keys[-1], node)
                if isinstance(event, yaml.CollectionStartEvent):
                    open_nodes.append(node)
                    keys.append(None)
                if len(open_nodes) > MAX_DEPTH:
                    raise node.error(f"Lists and maps are nested more than {MAX_DEPTH} deep.")
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        hint = _hint(text.splitlines()[max(0, line - 2) : line])
        raise FileError(path, f"This is not YAML: {error.problem}.{hint}", line) from None
    except yaml.YAMLError as error:
        raise FileError(path, f"This is not YAML: {str(error).splitlines()[0]}.") from None
    documents = [node for node in root.items("") if node.value != ""]
    if len(documents) != 1:
        raise FileError(path, f"A scenario is one YAML document; this file has {len(documents)}.")
    return documents[0]


def _hint(lines: list[str]) -> str:
    """What an editor hides, or a paste brings along. A key that lacks its space is noticed only on the next line."""
    last = "".join(lines[-1:])
    if "\t" in last:
        return " YAML is indented with spaces, and this line has a tab."
    if last.lstrip().startswith("```"):
        return " Remove the Markdown fence, the lines that begin with ```."
    if odd := re.search("[\u00a0\u202f\u3000\uff1a]", "".join(lines)):
        return f" This line or the one above has a {unicodedata.name(odd[0]).lower()}; type a plain one."
    return ""


def _attach(parent: Node, key: Node | None, node: Node) -> Node | None:
    """Add a node to its parent. Returns the key that now awaits its value, if there is one."""
    if isinstance(parent.value, list):
        parent.value.append(node)
        return None
    assert isinstance(parent.value, dict)
    if key is None:
        if node.text("A key") in parent.value:
            raise node.error(f"The key {shown(node.text('A key'))} is given twice.")
        return node
    node.key_line = key.line
    parent.value[key.text("A key")] = node
    return None
