import os

from hypothesis import HealthCheck, settings

# Seeded, so that a failure in CI is the same failure on any machine. EXAMPLES=2000 searches afresh, and further.
settings.register_profile(
    "semrules",
    derandomize="EXAMPLES" not in os.environ,
    max_examples=int(os.environ.get("EXAMPLES", 80)),
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("semrules")
