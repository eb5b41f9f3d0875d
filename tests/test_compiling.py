"""What the build will not give to mypyc."""

import runpy
from pathlib import Path

import pytest

prepared = runpy.run_path(Path(__file__).parent.parent / "scripts/compiling.py")["prepared"]


def coroutine(body):
    return '"""A module."""\n\nasync def work():\n' + "".join(f"    {line}\n" for line in body.split("; "))


@pytest.mark.parametrize(
    "body",
    ["try: fail(); except ValueError: await rest()", "try: fail(); finally: await rest()", "async with lock: fail()"],
)
def test_a_coroutine_that_may_wait_while_it_handles_an_exception_is_refused(body):
    with pytest.raises(ValueError, match="Line 4 may wait"):
        prepared(coroutine(body))


def test_one_that_waits_only_before_the_exception_is_taken():
    assert "await rest()" in prepared(coroutine("try: await rest(); finally: close()"))
