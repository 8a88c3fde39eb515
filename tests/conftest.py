import os
import signal
from itertools import count
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from ptgl import progress

settings.register_profile(
    "quick",
    max_examples=120,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "long", settings.get_profile("quick"), max_examples=3000, derandomize=False
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# Hypothesis also draws the constants of whichever of ptgl's modules are imported by then, and has
# no setting against that. A seeded test would then draw other examples after other tests.
providers.is_local_module_file = lambda path: False

# A shell's background job ignores Ctrl-C, and the commands that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def ticking(monkeypatch):
    """A clock that ticks once each time it is read, so a timeout is the same on any machine."""
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=count().__next__))
