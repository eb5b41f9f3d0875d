"""What the process that `warm` forks from has done already. No service is imported, so a missing import still shows."""

import gc
from importlib import import_module

from kaisho.routes import routes
from kaisho_rulebook.expansion import expanded
from kaisho_rulebook.loading import from_json, load, presets

for module in (
    "kaisho_cli.main",
    "kaisho_cli.commands.serve",
    "kaisho_runtime.live.host",
    "kaisho_runtime.live.history.redis_rows",
    "kaisho_telemetry",
    "uvloop",
):
    import_module(module)
routes()
for preset in presets():
    from_json(expanded(load(preset)))
gc.freeze()
