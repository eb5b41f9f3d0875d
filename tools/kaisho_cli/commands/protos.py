"""Write out the public API's .proto files, to build a client in any language."""

import argparse
from pathlib import Path

from kaisho_cli.api.comments import PROTOS
from kaisho_domain.refusals import Malformed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="They go in FOLDER/kaisho/v1, so FOLDER is the include path.")


def run(arguments: argparse.Namespace) -> int:
    sources = sorted(PROTOS.glob("*.proto"))
    if not sources:
        raise Malformed(f"This installation has no .proto files in {PROTOS}.")
    target = arguments.folder / "kaisho" / "v1"
    target.mkdir(parents=True, exist_ok=True)
    for source in sources:
        (target / source.name).write_bytes(source.read_bytes())
    print(f"Wrote {len(sources)} files to {target}.")
    return 0
