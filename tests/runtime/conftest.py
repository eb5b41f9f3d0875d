import pytest

from runtime.rig import rig_in


@pytest.fixture
def rig(tmp_path):
    with rig_in(tmp_path) as made:
        yield made


@pytest.fixture(scope="module")
def shared_rig(tmp_path_factory):
    with rig_in(tmp_path_factory.mktemp("rig")) as made:
        yield made
