"""Benchmark suites and users' objectives. Importing this package registers the suites."""

from myco_lab.problems import cec2022, cec2022_simplified

__all__ = ["cec2022", "cec2022_simplified"]
