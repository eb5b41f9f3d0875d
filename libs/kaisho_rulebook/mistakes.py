"""What pydantic found wrong with a rulebook, told to its author: the file, the line, and what was probably meant."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, Final, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from kaisho_domain.refusals import shown
from kaisho_rulebook.documents import Document, nearest
from kaisho_rulebook.positions import KeyPath
from kaisho_rulebook.rulebook import Rulebook

MAX_SHOWN: Final = 10

_BARE_KEY: Final = re.compile(r"[\w-]{1,64}")
_EXPECTED: Final = {
    "model_type": "a table",
    "model_attributes_type": "a table",
    "dict_type": "a table",
    "tuple_type": "an array, in [brackets]",
    "list_type": "an array, in [brackets]",
    "frozen_set_type": "an array, in [brackets]",
    "string_type": "text, in quotes",
    **dict.fromkeys(("bool_type", "bool_parsing"), "true or false"),
    **dict.fromkeys(("int_type", "int_parsing"), "a whole number"),
}


def explained(error: ValidationError, merged: dict[str, Any], documents: Sequence[Document]) -> str:
    """A line for each mistake."""
    details = error.errors(include_url=False)
    unknown = [each["loc"] for each in details[: MAX_SHOWN * 10] if each["type"] == "extra_forbidden"]
    # A misspelt key is one mistake, though it also leaves the right one missing.
    meant = {(*path[:-1], nearest(str(path[-1]), _keys_at(path[:-1]))) for path in unknown}
    # Likewise an array is not too short merely because its entries are wrong.
    failed = {each["loc"][:length] for each in details for length in range(len(each["loc"]))}
    details = [
        each
        for each in details
        if not (each["type"] == "missing" and each["loc"] in meant)
        and not (each["type"] == "too_short" and each["loc"] in failed)
    ]
    lines = [line for *_, line in sorted(_placed(each, merged, documents) for each in details[:MAX_SHOWN])]
    more = [f"And {len(details) - MAX_SHOWN} more."] if len(details) > MAX_SHOWN else []
    return "\n".join([*dict.fromkeys(lines), *more])


def dotted(path: KeyPath) -> str:
    """Places in arrays count from 1."""
    quoted = (shown(part) if isinstance(part, str) and not _BARE_KEY.fullmatch(part) else part for part in path)
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in quoted).removeprefix(".")


def _placed(detail: ErrorDetails, merged: dict[str, Any], documents: Sequence[Document]) -> tuple[int, int, str]:
    path, value = _followed(detail["loc"], merged)
    cause = _cause(detail, path, value)
    whole_table = detail["type"] == "value_error" and isinstance(value, dict) and detail["loc"][-1:] != ("[key]",)
    blamed = _mentioned(cause, path, value, documents) if whole_table else path
    # The value in force is the one in the first file that sets it.
    document = next((each for each in documents if _followed(blamed, each.tables)[0] == blamed), documents[0])
    hint = _nearest_listed(cause) if whole_table else ""
    return documents.index(document), document.lines.get(blamed, 0), f"{document.place(blamed)}: {cause}{hint}"


def _nearest_listed(cause: str) -> str:
    """Checks across tables quote the unknown name, and after a semicolon list the known ones."""
    found = re.search(r"'([^']+)'; (.*)\.$", cause)
    near = nearest(found[1], re.split(",? ", found[2])[2:]) if found else None
    return f' Did you mean "{near}"?' if near else ""


def _followed(location: KeyPath, tables: dict[str, Any]) -> tuple[KeyPath, Any]:
    """As much of pydantic's location as is in the file. It also holds the tags of unions, and missing keys."""
    path: list[str | int] = []
    value: Any = tables
    for part in location:
        if part in (range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ()):
            path.append(part)
            value = value[part]
    return tuple(path), value


def _cause(detail: ErrorDetails, path: KeyPath, value: Any) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    name = dotted(path) or "The rulebook"
    if kind == "extra_forbidden":
        return _unknown_key(detail["loc"], path)
    if kind in ("missing", "union_tag_not_found"):
        key = detail["loc"][-1] if kind == "missing" else context["discriminator"].strip("'")
        return f"{name} needs `{key}`." if isinstance(key, str) else f"{name} has too few entries."
    if kind in ("literal_error", "union_tag_invalid", "enum"):
        choices = re.findall(r"'([^']*)'", context.get("expected") or context["expected_tags"])
        given = context.get("tag", detail["input"])
        near = nearest(str(given), choices)
        hint = f' Did you mean "{near}"?' if near else ""
        return f"{name} cannot be {_spelled(given)}.{hint} It takes {', '.join(choices) or context['expected']}."
    if value is False and _EXPECTED.get(kind) == "a table":
        return f"{name} = false removes a table, but none of that name is inherited."
    if kind in _EXPECTED:
        return f"{name} must be {_EXPECTED[kind]}, not {_spelled(value)}."
    message = detail["msg"].removeprefix("Value error, ").replace("Tuple", "It").replace("Dictionary", "It")
    message = message.replace("Input should", "It should").replace(" after validation", "").rstrip(".")[:600] + "."
    return f"{name}: {message}" if path else message


def _unknown_key(location: KeyPath, path: KeyPath) -> str:
    key, known = str(path[-1]), _keys_at(location[:-1])
    said = f"{dotted(path[:-1]) or 'A rulebook'} has no key `{dotted(path[-1:])}`."
    near = nearest(key, known)
    if len(path) > 1 and key in _keys_at(()) and key.casefold() != near:
        return f"{said} It belongs at the top of the file, above the first [table]."
    return f"{said} Did you mean `{near}`?" if near else f"{said} Its keys are {', '.join(known)}."


def _keys_at(location: KeyPath) -> list[str]:
    kinds: list[Any] = [Rulebook]
    for part in location:
        inner = [each for kind in kinds for each in _inside(kind, part)]
        # What leads nowhere is a union's tag, which picks among the kinds at hand.
        tagged = [kind for kind in kinds if _is_section(kind) and _has_tag(kind, part)]
        kinds = [each for kind in inner for each in _alternatives(kind)] or tagged or kinds
    keys = [field.alias or name for kind in kinds if _is_section(kind) for name, field in kind.model_fields.items()]
    return list(dict.fromkeys(keys if location else ["extends", *keys]))


def _is_section(kind: Any) -> bool:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def _has_tag(section: Any, tag: str | int) -> bool:
    return section.__name__ == tag or any(tag in get_args(each.annotation) for each in section.model_fields.values())


def _inside(kind: Any, part: str | int) -> list[Any]:
    if _is_section(kind):
        return [field.annotation for name, field in kind.model_fields.items() if (field.alias or name) == part]
    return list(get_args(kind)[1:] if get_origin(kind) is dict else get_args(kind) if isinstance(part, int) else ())


def _alternatives(kind: Any) -> Iterator[Any]:
    """The sections and containers inside unions and annotations."""
    waiting = [kind]
    for each in waiting:
        if _is_section(each) or get_origin(each) in (dict, tuple, list):
            yield each
        else:
            waiting += get_args(each)


def _mentioned(cause: str, path: KeyPath, table: dict[str, Any], documents: Sequence[Document]) -> KeyPath:
    """A check across keys fails for a whole table. Find the key in it that its message says most about."""
    quoted = set(re.findall(r"'([^']+)'", cause))
    words = set(re.findall(r"[\w/-]+", cause)) | {each.rstrip(".,;:") for each in cause.split()}
    best, best_score = path, 0.0
    waiting: list[tuple[KeyPath, Any]] = [((), table)]
    for inner, value in waiting:
        if isinstance(value, dict | list):
            members = value.items() if isinstance(value, dict) else enumerate(value)
            waiting += [((*inner, key), each) for key, each in members]
        named = sum(part in words for part in inner) + sum(part in quoted for part in inner) / 2
        valued = isinstance(value, str) and (3 * (value in quoted) or value in words)
        if inner and (inner[-1] in words or valued):
            # What the author has just written is a likelier culprit than what it extends.
            own = _followed((*path, *inner), documents[0].tables)[0] == (*path, *inner)
            if (score := named + valued + 2 * own) > best_score:
                best, best_score = (*path, *inner), score
    return best


def _spelled(value: object) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "an array"
    return shown(value) if isinstance(value, str) else json.dumps(value)
