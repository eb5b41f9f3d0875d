"""What mypyc compiles, and what is done to the source on the way.

A dataclass's generated `__init__` stays interpreted under mypyc, and costs eight times a compiled one. So a copy of the
source has each spelled out, along with the functions that take a stored class's fields to columns and back. Each
dataclass that holds only data is also hidden from the cycle collector, which would otherwise walk every order. The
additions go on blank lines or at the end, so that no line number changes.
"""

import ast
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Final

from setuptools.command.build_ext import build_ext

ROOT: Final = Path(__file__).resolve().parent.parent
STAGED: Final = Path("build/staged")
_GROUP: Final = "kaisho_compiled"
_LEVEL: Final = os.environ.get("MYPYC_OPT_LEVEL", "2")

# What every order passes through. The rest gains little, and each file adds seconds to an install.
COMPILED: Final = {
    "kaisho_domain": "stored money instruments indices orders refusals wire",
    "kaisho_domain/events": "instructions matching risk",
    "kaisho_runtime": "column_bytes columns packing stored_types logged core timers inbox history machine faults",
    "kaisho_runtime/live/history": "packed_rows",
    "kaisho_runtime/live/leadership": "leader",
    "kaisho_runtime/live/log": "chain writer pacing",
    "kaisho_runtime/live/transport": "nats_parser",
    "kaisho_bench": "bare_book",
    "kaisho_matching": "book market order_books matcher engine contingent_orders phases quotes fill_estimate budgets",
    "kaisho_risk/accounts": "accounts order exposure open_orders ledger positions",
    "kaisho_risk/dispatch": "dispatcher requests",
    "kaisho_risk/instruments": "prices",
    "kaisho_risk/orders": "holds validation registry sender canceller",
    "kaisho_risk/margin": (
        "leverage models equity funding monitor closing_orders order_losses order_margin solvency close_only"
    ),
    "kaisho_risk/clearing": "fees trades booked_trades",
    "kaisho_risk/liquidation": "assessment collateral_conversion liquidator sell_out waterfall",
    "kaisho_risk/pretrade": "order_checks funds_check margin_check size_limits",
    "kaisho_risk/order_entry": "actions api batches entry history matching_events messages sequencer triggers twap",
    "kaisho_settlement": "ledger positions trades",
    "kaisho_marketdata": "books candles trades",
    "kaisho_surveillance": "order_tracker activity signs underlyings",
    "kaisho_surveillance/records": "audit_trail audit_recorder orders transactions",
    "kaisho_surveillance/detectors": "circular front_running ignition insider marking prearranged pump_and_dump ratios"
    " stuffing wash",
    "kaisho_surveillance/detectors/spoofing": "across_instruments across_parties flipping repeats same_book"
    " withdrawals",
}
# Types are checked by `make lint`; here, libraries that the build lacks must not stop it.
_MYPY_SETTINGS: Final = """
[mypy]
cache_dir = build/mypy
follow_imports = silent
ignore_missing_imports = True
[mypy-kaisho.v1.*,kaisho.internal.*]
ignore_errors = True
"""
# mypyc multiplies in a register only if both numbers are positive and under 2^30. Amounts count in 1e-8, so nearly
# every product would go through Python's long integers, at fifty times the cost. This does so only on overflow.
_MULTIPLYING: Final = """
#if defined(__GNUC__) && !defined(CPyTagged_Multiply)
static inline CPyTagged multiply(CPyTagged left, CPyTagged right) {
    Py_ssize_t product;
    if (CPyTagged_CheckShort(left) && CPyTagged_CheckShort(right)
        && !__builtin_mul_overflow((Py_ssize_t)left, CPyTagged_ShortAsSsize_t(right), &product)) {
        return (CPyTagged)product;
    }
    return CPyTagged_Multiply(left, right);
}
#define CPyTagged_Multiply multiply
#endif
"""
# Calls into Python go straight to their targets.
_FLAGS: Final = ["-fno-plt"] if sys.platform == "linux" else []


def has_compiler() -> bool:
    command = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\n")
        flags = ["-c", str(source), "-o", str(Path(folder, "probe.o")), f"-I{sysconfig.get_path('include')}"]
        try:
            return subprocess.run([*command, *flags], capture_output=True, check=False).returncode == 0
        except OSError:
            return False


def prepared(source: str) -> str:
    module, lines = ast.parse(source), [*source.split("\n"), ""]
    _check_waits(module)

    def put(number: int | None, line: str) -> None:
        assert number is not None and not lines[number], f"Line {number} should be blank, to take: {line}"
        lines[number] = line

    put(module.body[0].end_lineno, "from mypy_extensions import mypyc_attr")
    for node in module.body:
        if isinstance(node, ast.ClassDef) and any("dataclass" in ast.unparse(each) for each in node.decorator_list):
            decorator = node.decorator_list[-1].lineno - 1
            # mypyc compiles no class that has a decorator of ours, so that is applied afterwards.
            for naming in node.decorator_list[:-1]:
                lines.append(f"{ast.unparse(naming)}({node.name})")
                lines[naming.lineno - 1 : decorator] = [""] * (decorator - naming.lineno + 1)
            lines[decorator] = f"@dataclass(init=False, eq={'eq=False' not in lines[decorator]})"
            # Callbacks, and links that are not compared, may lead back to the object.
            if not any(sign in ast.unparse(node) for sign in ("Callable", "compare=False")):
                put(decorator - 1, "@mypyc_attr(acyclic=True)")
            put(node.end_lineno, _constructor(node))
            if "Stored" in map(ast.unparse, node.bases):
                lines += _columns(node)
    return "\n".join(lines)


def _check_waits(module: ast.Module) -> None:
    """A compiled coroutine that waits while it handles an exception leaks that exception into other tasks."""
    for node in ast.walk(module):
        handling = [*node.handlers, *node.finalbody] if isinstance(node, ast.Try) else []
        waits = any(isinstance(each, ast.Await | ast.AsyncFor) for part in handling for each in ast.walk(part))
        if isinstance(node, ast.AsyncWith) or (isinstance(node, ast.Try) and waits):
            raise ValueError(f"Line {node.lineno} may wait while it handles an exception, so cannot be compiled.")


def _constructor(node: ast.ClassDef) -> str:
    parameters, statements = ["self"], []
    for field in node.body:
        if not isinstance(field, ast.AnnAssign):
            continue
        name, kind = ast.unparse(field.target), ast.unparse(field.annotation)
        options = {each.arg: each.value for each in field.value.keywords} if isinstance(field.value, ast.Call) else {}
        given = options.get("default") if options else field.value
        default = ast.unparse(given) if given else ""
        if factory := options.get("default_factory"):
            default = ast.unparse(factory.body) if isinstance(factory, ast.Lambda) else f"{ast.unparse(factory)}()"
        if "init" in options:
            statements += [f"self.{name} = {default}"] if default else []
        elif factory:
            parameters.append(f"{name}: {kind} | None = None")
            statements.append(f"self.{name} = {default} if {name} is None else {name}")
        else:
            parameters.append(f"{name}: {kind} = {default}" if default else f"{name}: {kind}")
            statements.append(f"self.{name} = {name}")
    if not statements:
        return ""
    return f"    def __init__({', '.join(parameters)}) -> None: {'; '.join(statements)}"


def _columns(node: ast.ClassDef) -> list[str]:
    """What `kaisho_runtime.stored_types.Shape` otherwise does by the fields' names."""
    fields = [each for each in node.body if isinstance(each, ast.AnnAssign) and "init=False" not in ast.unparse(each)]
    name, places = node.name, range(len(fields))
    return [
        "from typing import Any",
        "from kaisho_domain.stored import COMPILED_FIELDS",
        f"def _spread_{name}(values: list[{name}]) -> list[list[object]]:",
        "    blank: list[object] = [None]",
        *(f"    c{place} = blank * len(values)" for place in places),
        "    for row, each in enumerate(values):",
        *(f"        c{place}[row] = each.{ast.unparse(field.target)}" for place, field in enumerate(fields)),
        f"    return [{', '.join(f'c{place}' for place in places)}]",
        f"def _gather_{name}(fields: list[list[Any]]) -> list[{name}]:",
        *(f"    c{place} = fields[{place}]" for place in places),
        f"    return [{name}({', '.join(f'c{place}[row]' for place in places)}) for row in range(len(c0))]",
        f"COMPILED_FIELDS[{name}] = (_spread_{name}, _gather_{name})",
        "",
    ]


def extensions() -> list[Any]:
    from mypyc.build import mypycify

    shutil.rmtree(STAGED, ignore_errors=True)
    for folder in ("libs", "services", "tools"):
        shutil.copytree(
            ROOT / folder, STAGED, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__", "*.so", "protos")
        )
    staged = [STAGED / package / f"{name}.py" for package, names in COMPILED.items() for name in names.split()]
    for path in staged:
        path.write_text(prepared(path.read_text(encoding="utf-8")), encoding="utf-8")
    (STAGED / "mypy.ini").write_text(_MYPY_SETTINGS)
    flags = [f"--config-file={STAGED / 'mypy.ini'}"]
    modules: list[Any] = mypycify(
        [*flags, *map(str, staged)],
        multi_file=True,
        opt_level=_LEVEL,
        debug_level="0",
        group_name=_GROUP,
    )
    header = Path(f"build/__native_{_GROUP}.h")
    header.write_text(header.read_text() + _MULTIPLYING)
    for module in modules:
        module.extra_compile_args = [*module.extra_compile_args, *_FLAGS]
    return modules


class ParallelBuild(build_ext):
    """setuptools compiles one extension's files one after another, and here they are all in one."""

    def build_extensions(self) -> None:
        compiler: Any = self.compiler
        compile_all = compiler.compile

        def compile_each(sources: list[str], *arguments: Any, **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return [
                    found[0] for found in pool.map(lambda source: compile_all([source], *arguments, **options), sources)
                ]

        compiler.compile = compile_each
        super().build_extensions()
