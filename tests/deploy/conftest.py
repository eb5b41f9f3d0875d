import os

import pytest


@pytest.fixture(scope="module", autouse=True)
def no_aws_settings():
    """A pod has only the login that its manifest gives it, and nothing asks a cloud's metadata service for one."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        for name in ("AWS_SHARED_CREDENTIALS_FILE", "AWS_CONFIG_FILE"):
            patch.setenv(name, os.devnull)
        yield
