"""Settings shared by all tests."""

import os

from hypothesis import HealthCheck, settings

# No lab runs out of time on a slow machine. The tests of the budget bring their own clock.
os.environ["MIMOLAB_SECONDS"] = "600"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
