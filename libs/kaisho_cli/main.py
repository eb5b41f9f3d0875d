"""The `kaisho` command: find what was asked for, run it, and report failure without a traceback."""

import argparse
import os
import pkgutil
import sys
from importlib import import_module

import kaisho_cli.commands
from kaisho_domain.refusals import Malformed


def _run(words: list[str]) -> int:
    names = [module.name for module in pkgutil.iter_modules(kaisho_cli.commands.__path__)]
    if not words or words[0].replace("-", "_") not in names:
        raise Malformed("The commands are: " + ", ".join(names))
    module = import_module(f"kaisho_cli.commands.{words[0].replace('-', '_')}")
    parser = argparse.ArgumentParser(prog=f"kaisho {words[0]}", description=module.__doc__)
    module.add_arguments(parser)
    return int(module.run(parser.parse_args(words[1:])))


def main(words: list[str] | None = None) -> int:
    try:
        return _run(sys.argv[1:] if words is None else words)
    except Malformed as error:
        print(f"kaisho: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
