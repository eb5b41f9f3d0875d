"""No function of a core calls itself, however indirectly, so no input can overflow the stack."""

import re
import sys
from functools import cache

import pytest

from kaisho_domain.stored import COMPILED
from kaisho_sim.faults.run import run_seed

CORES = re.compile(r"/kaisho_(risk|matching|funding|settlement|marketdata|surveillance)/")


def reentered(work, files=CORES):
    """The names of the functions in these files that were entered while they were running."""
    running, found, watched = set(), set(), cache(files.search)

    def enter(frame, *_):
        code = frame.f_code
        if not watched(code.co_filename):
            return None
        if code in running:
            found.add(code.co_qualname)
            return None
        running.add(code)
        frame.f_trace_lines = False
        return leave

    def leave(frame, event, _):
        if event == "return":
            running.discard(frame.f_code)
        return leave

    sys.settrace(enter)
    try:
        work()
    finally:
        sys.settrace(None)
    return found


def even(number):
    return number == 0 or odd(number - 1)


def odd(number):
    return number != 0 and even(number - 1)


def test_recursion_through_another_function_is_seen():
    assert reentered(lambda: even(2), re.compile(re.escape(__file__))) == {"even"}


@pytest.mark.skipif(COMPILED, reason="Compiled functions have no frames.")
@pytest.mark.parametrize("seed", range(0, 10, 2))
def test_no_core_recurses_in_the_fault_simulator(seed):
    runs = []
    assert reentered(lambda: runs.append(run_seed(seed, cpu_seconds=120))) == set()
    assert runs[0].failure == ""
