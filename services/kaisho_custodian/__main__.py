"""Run the stand-in custodian, with its settings in the environment."""

import sys

from kaisho_custodian.server import serve
from kaisho_runtime.live.process import runner
from kaisho_runtime.live.process.settings import Settings

if __name__ == "__main__":
    sys.exit(runner.run("the stand-in custodian", lambda: serve(Settings())))
