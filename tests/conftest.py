"""What every test shares."""

import gc
import os
from pathlib import Path

import pytest

# As the command line does, and before gRPC is imported. Services make their snapshots in a fork only with this.
os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")

# These are about starting, stopping and installing, so their processes start exactly as a user's do.
COLD = ("deploy", "telemetry", "test_installed.py", "test_up.py", "test_saving.py")


@pytest.fixture(scope="module", autouse=True)
def warm_starts(request):
    import warm
    from kaisho_local import children
    from kaisho_local.venue import KAISHO

    def spawn(command, environment, output, group):
        if tuple(command[: len(KAISHO) + 1]) == (*KAISHO, "serve"):
            return warm.Forked(list(command[len(KAISHO) :]), environment, output, group)
        return cold(command, environment, output, group)

    cold = children.spawn
    with pytest.MonkeyPatch.context() as patch:
        if not set(request.path.relative_to(Path(__file__).parent).parts) & set(COLD):
            patch.setattr(children, "spawn", spawn)
        yield


def pytest_collection_modifyitems(items):
    """The files that start processes go first, so that no worker is left alone with a long one at the end."""
    live = {item.path for item in items if item.get_closest_marker("live")}
    items.sort(key=lambda item: item.path not in live)


def pytest_collection_finish():
    """Otherwise the collector walks every test and module again and again, while the cores make garbage."""
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)
