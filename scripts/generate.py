"""Generate Python from the protos: all of them, or the files named. With --check, only compare."""

import sys
import tempfile
from importlib.resources import files
from pathlib import Path

from grpc_tools import protoc

ROOT = Path(__file__).resolve().parent.parent


def generate(protos: list[Path], target: Path) -> None:
    includes = [f"-I{ROOT / 'protos'}", f"-I{files('grpc_tools') / '_proto'}"]
    for outputs, sources in (
        (("python", "pyi"), protos),
        (("grpc_python",), [path for path in protos if "\nservice " in path.read_text(encoding="utf-8")]),
    ):
        flags = [f"--{output}_out={target}" for output in outputs]
        if sources and protoc.main(["protoc", *includes, *flags, *map(str, sources)]):
            sys.exit("protoc failed")


def main(arguments: list[str]) -> None:
    named = [Path(argument).resolve() for argument in arguments if argument != "--check"]
    with tempfile.TemporaryDirectory() as folder:
        generate(named or sorted((ROOT / "protos").rglob("*.proto")), Path(folder))
        fresh = {ROOT / "libs" / path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*.py*")}
    stale = [path for path, code in fresh.items() if not path.exists() or path.read_bytes() != code]
    orphans = [] if named else [path for path in (ROOT / "libs").glob("kaisho/*/*_pb2*.py*") if path not in fresh]
    if "--check" in arguments:
        if stale or orphans:
            sys.exit("Run `make generate`; out of date: " + ", ".join(path.name for path in stale + orphans))
        return
    for path in stale:
        path.write_bytes(fresh[path])
    for path in orphans:
        path.unlink()


if __name__ == "__main__":
    main(sys.argv[1:])
