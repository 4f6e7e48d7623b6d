import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("support")

# The same cases on every run, and none failing because the machine is slow.
settings.register_profile(
    "repeatable", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")
