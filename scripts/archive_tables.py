"""Rewrite docs/archive-tables.md from the tables that the services declare."""

from pathlib import Path
from typing import Final

import pyarrow as pa

from kaisho_archive.message_columns import MessageColumns
from kaisho_runtime.history import Table
from kaisho_sim.assembly import all_services

PAGE: Final = Path(__file__).resolve().parent.parent / "docs" / "archive-tables.md"
_INTRODUCTION: Final = """# The archive's tables

<!-- This page is written by scripts/archive_tables.py. -->

Each table is a folder of Parquet files in [the archive](archive.md). Its columns are the fields of a message of the
API, whose proto says what each means. An enum is its value's name, and an empty amount or an absent message is null.
Every table also has `row_key`, `log_position`, `recorded_ns` and `message`.
"""


def columns_of(table: Table) -> dict[str, str]:
    """The type of each column, with a dot before the name of a field of a struct or of a list's items."""
    own, _ = MessageColumns(table).columns([])
    found = {name: "string" for name in table.by if name not in own}
    for name, column in own.items():
        found |= _flattened(name, column.type)
    return found


def _flattened(name: str, kind: pa.DataType) -> dict[str, str]:
    if isinstance(kind, pa.MapType):
        return {name: "map of strings"}
    if isinstance(kind, pa.ListType):
        return _flattened(f"{name}[]", kind.value_type)
    if isinstance(kind, pa.StructType):
        return {each: text for field in kind for each, text in _flattened(f"{name}.{field.name}", field.type).items()}
    return {name: str(kind).replace("decimal128", "decimal")}


def section(table: Table) -> str:
    message, by_type = table.message.DESCRIPTOR, dict[str, list[str]]()
    for name, kind in columns_of(table).items():
        by_type.setdefault(kind, []).append(f"`{name}`")
    listed = f" Rows are listed by {' and '.join(f'`{name}`' for name in table.by)}." if table.by else ""
    replaced = " A later row can replace one with the same key." if table.rewritten else ""
    return (
        f"\n## {table.name}\n\nEach row is one [`{message.name}`](../protos/{message.file.name}).{listed}{replaced}\n\n"
        "| Type | Columns |\n|---|---|\n"
        + "".join(f"| {kind} | {', '.join(names)} |\n" for kind, names in by_type.items())
    )


def page() -> str:
    return _INTRODUCTION + "".join(section(table) for service in all_services() for table in service.tables)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
