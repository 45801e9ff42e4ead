"""The version of the built-in numerics."""

# Part of every run's identity. Raise it with any change to the result of a built-in component,
# algorithm or suite, so that no store serves stale runs; tests/test_golden.py checks that.
RESULTS_VERSION = 1
