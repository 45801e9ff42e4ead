"""Statistics, tables, figures and the report. `Analysis` is public; see docs/how-to/report.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from myco_lab.analysis.interface import Analysis

__all__ = ["Analysis"]


def __getattr__(name: str) -> Any:
    """On first use, so that a sweep can order its runs without waiting for pandas."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.interface"), name)
