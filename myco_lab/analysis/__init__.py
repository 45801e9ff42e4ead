"""Statistics, tables, figures and the report. `Analysis` is public; see docs/report.md."""

from myco_lab.analysis.interface import Analysis

__all__ = ["Analysis"]
