"""`python -m kaisho_cli` is `kaisho`."""

import sys

from kaisho_cli.main import main

sys.exit(main())
