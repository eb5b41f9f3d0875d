"""Write docs/rulebook-reference.md from the rulebook's sections. With --check, only compare."""

import json
import sys
from pathlib import Path
from typing import Any

from kaisho_rulebook.documents import MAX_BYTES, MAX_FILES
from kaisho_rulebook.positions import MAX_NESTING
from kaisho_rulebook.schema import whole_schema

PAGE = Path(__file__).resolve().parent.parent / "docs" / "rulebook-reference.md"

PREAMBLE = f"""\
# Rulebook reference

Every table and key of a rulebook file. `scripts/rulebook_reference.py` generates this page from the code.

| Command | Does |
|---|---|
| `kaisho rulebook list` | Lists the presets |
| `kaisho rulebook show VENUE` | Prints a preset or a file; with `--json`, merged with what it extends |
| `kaisho rulebook new FILE --extends VENUE` | Starts a file of your own |
| `kaisho rulebook check FILE...` | Names each mistake's line and the nearest valid key; exits 2 if there are any |
| `kaisho rulebook schema` | Prints a JSON Schema. Save it, and begin a file with `#:schema ./FILE.json` for editors |

A file that `extends` another inherits all of it. Tables merge key by key, `name = false` removes an inherited table,
and any other value, an array too, replaces the inherited one. A chain has at most {MAX_FILES} files and
{MAX_BYTES >> 10} KiB, nested at most {MAX_NESTING} deep.

| Kind of value | Written as |
|---|---|
| amount | `0.01` or `"0.01"`: exact, with at most 8 decimals |
| ratio | `0.15`, `"15%"` or `"1500bp"` |
| duration | `"90s"`, `"1h30m"` or `"30d"` |
| time of day | `"09:00"` or `"15:29:30"` |
| time zone | `"Asia/Tokyo"` |
| name | Up to 64 characters, not beginning with `@` |
"""

WORDS = {"string": "text", "integer": "whole number", "boolean": "true or false", "object": "table"}
BOUNDS = {"minimum": "from", "exclusiveMinimum": "above", "maximum": "up to", "exclusiveMaximum": "below"}


def sections_in(described: dict[str, Any], path: str) -> list[tuple[str, str]]:
    """The sections that a value holds, each with the path to it."""
    if "$ref" in described:
        return [(described["$ref"].rpartition("/")[2], path)]
    inner = [(each, path) for each in described.get("anyOf", []) + described.get("oneOf", [])]
    inner += [(described.get("additionalProperties"), f"{path}.NAME"), (described.get("items"), f"{path}[]")]
    return [found for each, at in inner if isinstance(each, dict) for found in sections_in(each, at)]


def kind_of(described: dict[str, Any]) -> str:
    if "$ref" in described:
        name = described["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})"
    if choices := described.get("enum") or ([described["const"]] if "const" in described else []):
        return ", ".join(f"`{json.dumps(each)}`" for each in choices)
    if alternatives := described.get("anyOf") or described.get("oneOf"):
        return " or ".join(map(kind_of, alternatives))
    if "prefixItems" in described:
        return f"[{', '.join(map(kind_of, described['prefixItems']))}]"
    if "items" in described:
        return f"array of {kind_of(described['items'])}"
    if isinstance(described.get("additionalProperties"), dict):
        return f"{kind_of(described['additionalProperties'])}, by name"
    bounds = [f"{word} {described[key]}" for key, word in BOUNDS.items() if key in described]
    return " ".join([described.get("format") or WORDS.get(described["type"], described["type"]), *bounds])


def table_of(section: dict[str, Any], definitions: dict[str, Any]) -> str:
    rows = ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
    for key, described in section.get("properties", {}).items():
        default = described.get("default")
        spelled = "" if default in (None, "", [], {}) else f"`{json.dumps(default, ensure_ascii=False)}`"
        own = [definitions[name].get("description", "").partition("\n\n")[0] for name, _ in sections_in(described, "")]
        meaning = " ".join((described.get("description") or " ".join(own[:1])).split()).replace("|", "\\|")
        required = key in section.get("required", ())
        rows.append(f"| `{key}` | {kind_of(described)} | {'required' if required else spelled} | {meaning} |")
    return "\n".join(rows)


def page() -> str:
    schema = whole_schema()
    definitions = schema["$defs"]
    paths: dict[str, list[str]] = {}
    waiting = [(schema, "", "")]
    while waiting:
        section, name, path = waiting.pop()
        paths.setdefault(name, []).append(path)
        keys = section.get("properties", {}).items()
        inner = [each for key, described in keys for each in sections_in(described, f"{path}.{key}".lstrip("."))]
        waiting += [(definitions[each], each, at) for each, at in reversed(inner)]
    parts = [PREAMBLE.rstrip(), "## The top of the file", table_of(schema, definitions)]
    for name in filter(None, paths):
        headers = ", ".join(f"`[[{at[:-2]}]]`" if at.endswith("[]") else f"`[{at}]`" for at in paths[name])
        about = definitions[name].get("description", "")
        parts += [f"## {name}", headers.replace("[].", "."), about, table_of(definitions[name], definitions)]
    return "\n\n".join(filter(None, parts)) + "\n"


if __name__ == "__main__":
    if "--check" not in sys.argv:
        PAGE.write_text(page(), encoding="utf-8")
    elif not PAGE.exists() or PAGE.read_text(encoding="utf-8") != page():
        sys.exit(f"{PAGE.name} is out of date: run scripts/rulebook_reference.py.")
