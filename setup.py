"""Compiles the cores with mypyc where there is a C compiler. Everything else about the build is in pyproject.toml.

KAISHO_COMPILE=0 skips compiling, and KAISHO_COMPILE=1 makes the lack of a compiler an error. An editable install is
never compiled, since a compiled module would hide later changes to its source.
"""

import os
import sys
from pathlib import Path

from setuptools import setup

sys.path.insert(0, str(Path(__file__).parent / "scripts"))
from compiling import ParallelBuild, extensions, has_compiler

WANTED = os.environ.get("KAISHO_COMPILE", "")
BUILDING = any(command in sys.argv for command in ("bdist_wheel", "build_ext"))

if not BUILDING or WANTED == "0":
    setup()
elif WANTED == "1" or has_compiler():
    setup(ext_modules=extensions(), cmdclass={"build_ext": ParallelBuild})
else:
    print(
        "No C compiler was found, so Kaisho's cores are not compiled. It works the same, but is slower.",
        file=sys.stderr,
    )
    setup()
