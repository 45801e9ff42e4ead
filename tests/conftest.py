import pytest
from hypothesis import settings

import myco_lab.lab.catalogue  # noqa: F401
from myco_lab.core import registry

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _forget_registrations():
    """What a test registers must not reach the next test."""
    before = {kind: dict(options) for kind, options in registry._options.items()}
    yield
    for kind, options in before.items():
        registry._options[kind].clear()
        registry._options[kind].update(options)
