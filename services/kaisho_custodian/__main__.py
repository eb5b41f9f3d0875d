"""Run the stand-in custodian, with its settings in the environment."""

import sys

from kaisho_custodian.server import serve
from kaisho_runtime.live import process
from kaisho_runtime.live.settings import Settings

if __name__ == "__main__":
    sys.exit(process.run("the stand-in custodian", lambda: serve(Settings())))
