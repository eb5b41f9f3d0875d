"""The fixture. Every pytest run on the machine loads this module, so it imports the rest only when it is used."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from kaisho_pytest.venue import Venue


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "kaisho(rulebook, start=...): what the kaisho_venue fixture runs, and from when")


@pytest.fixture
def kaisho_venue(request: pytest.FixtureRequest) -> Iterator["Venue"]:
    """A fresh venue of real processes on a manual clock. Choose its rules with @pytest.mark.kaisho("cf-mtf")."""
    from kaisho_pytest.venue import throwaway_venue

    marker = request.node.get_closest_marker("kaisho")
    arguments, keywords = (marker.args, marker.kwargs) if marker else ((), {})
    with throwaway_venue(*arguments, **{"folder": request.path.parent, **keywords}) as venue:
        yield venue
