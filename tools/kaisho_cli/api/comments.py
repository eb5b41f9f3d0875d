"""The protos' comments, which generated code leaves out. The files are read as `buf format` lays them out."""

import re
from functools import cache
from pathlib import Path
from typing import Any, Final

import kaisho

PROTOS: Final = Path(kaisho.__file__).parent / "protos"

_BLOCK: Final = re.compile(r"(?:message|enum|service|oneof|extend) ([\w.]+) \{")
_MEMBER: Final = re.compile(r"rpc (\w+)|(\w+) = [0-9]+[; ]")


def comment_on(descriptor: Any) -> str:
    """What is written above a message, field or method."""
    parent = getattr(descriptor, "containing_service", None) or descriptor
    return _comments(Path(parent.file.name).name).get(descriptor.full_name.removeprefix("kaisho.v1."), "")


@cache
def _comments(file: str) -> dict[str, str]:
    found: dict[str, str] = {}
    above: list[str] = []
    # One entry for each open brace; empty for those, like a oneof's, that add nothing to a name.
    scope: list[str] = []
    path = PROTOS / file
    for line in map(str.strip, path.read_text(encoding="utf-8").splitlines() if path.is_file() else ()):
        if line.startswith("//"):
            above.append(line[2:].strip())
            continue
        block, member = _BLOCK.match(line), _MEMBER.search(line)
        name = block[1] if block else member[1] or member[2] if member else ""
        if name:
            found[".".join(filter(None, (*scope, name)))] = " ".join(above)
        if line.endswith("{"):
            scope.append(name if block and not line.startswith("oneof") else "")
        elif line.startswith("}"):
            scope.pop()
        above = []
    return found
