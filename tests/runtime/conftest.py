import pytest

from runtime.harness import harness_in


@pytest.fixture
def harness(tmp_path):
    with harness_in(tmp_path) as made:
        yield made


@pytest.fixture(scope="module")
def shared_harness(tmp_path_factory):
    with harness_in(tmp_path_factory.mktemp("rig")) as made:
        yield made
