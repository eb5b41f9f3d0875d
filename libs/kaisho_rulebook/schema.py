"""The JSON Schema of a rulebook file, for editors and for the reference."""

import ast
import inspect
import json
from datetime import date
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Any, Final

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from kaisho_domain import money, times
from kaisho_rulebook.documents import presets
from kaisho_rulebook.rulebook import Rulebook
from kaisho_rulebook.values import Section

_EXTENDS: Final = "A preset, or a file relative to this one, to start from. Tables merge, and `false` removes one."


class _AsWritten(GenerateJsonSchema):
    """Gives defaults as a file would spell them, where the sections hold integer units and nanoseconds."""

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        described = self.generate_inner(schema["schema"])
        default = _written(schema.get("default"), described)
        return described if default is None else {**described, "default": default}

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        # TOML has no null: such a key is left out.
        return self.generate_inner(schema["schema"])

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        for name, text in _docstrings(schema["cls"]).items():
            described["properties"][name]["description"] = text
        return described

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def _docstrings(section: type[BaseModel]) -> dict[str, str]:
    """Read here rather than by pydantic as each class is made, which would add a sixth to every process's start."""
    found = {}
    for kind in reversed(section.__mro__):
        if issubclass(kind, Section):
            [definition] = ast.parse(inspect.getsource(kind)).body
            assert isinstance(definition, ast.ClassDef)
            for field, after in pairwise(definition.body):
                if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr):
                    found[ast.unparse(field.target)] = inspect.cleandoc(ast.literal_eval(after.value))
    return found


def whole_schema() -> dict[str, Any]:
    """Of a rulebook once what it extends is merged in."""
    schema = Rulebook.model_json_schema(schema_generator=_AsWritten)
    extends = {"type": "string", "description": _EXTENDS, "examples": presets()}
    schema["properties"] = {"extends": extends, **schema["properties"]}
    return {"$schema": _AsWritten.schema_dialect, **schema}


def file_schema() -> dict[str, Any]:
    """Of one file, which may inherit any key and remove any table. `kaisho rulebook check` finds what is missing."""
    schema = whole_schema()
    waiting: list[dict[str, Any]] = [schema, *schema["$defs"].values()]
    for each in waiting:
        for key in ("required", "minProperties", "discriminator"):
            each.pop(key, None)
        if "oneOf" in each:
            each["anyOf"] = each.pop("oneOf")
        if each.get("type") == "object" and each is not schema:
            each |= {"type": ["object", "boolean"], "not": {"const": True}}
        inner = [*each.get("properties", {}).values(), *each.get("anyOf", ()), each.get("additionalProperties")]
        waiting += [one for one in (*inner, each.get("items")) if isinstance(one, dict)]
    return schema


class _Undescribed(_AsWritten):
    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        return GenerateJsonSchema.model_schema(self, schema)


@cache
def _definitions() -> dict[str, Any]:
    schema = Rulebook.model_json_schema(schema_generator=_Undescribed)
    return {**schema["$defs"], Rulebook.__name__: schema}


@cache
def written_defaults(section: type[BaseModel]) -> dict[str, str]:
    """The JSON of each key's default. A table that is there by default is empty, and has defaults of its own."""
    described = _definitions()[section.__name__]["properties"]
    return {
        key: json.dumps(described[key].get("default", {}))
        for key, field in section.model_fields.items()
        if not field.is_required() and field.get_default(call_default_factory=True) is not None
    }


def _written(value: Any, described: dict[str, Any]) -> Any:
    kind = described.get("format")
    if value is None or isinstance(value, BaseModel):
        return None
    if isinstance(value, tuple | list):
        return [_written(each, described.get("items", {})) for each in value]
    if isinstance(value, dict):
        inner = described.get("additionalProperties")
        entries = {key: _written(each, inner if isinstance(inner, dict) else {}) for key, each in value.items()}
        return None if None in entries.values() else entries
    if kind == "amount":
        return money.text(value)
    if kind == "ratio" or isinstance(value, Fraction):
        return money.rate_text(Fraction(value)) if abs(value) >= 1 or not value else money.rate_text(value * 100) + "%"
    if kind == "duration":
        return times.duration_text(value)
    if kind == "time of day":
        minutes, seconds = divmod(value // times.SECOND, 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}" + (f":{seconds:02d}" if seconds else "")
    return str(value) if kind == "time zone" or isinstance(value, date) else value
