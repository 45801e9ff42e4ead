"""Community back ends."""

from myco_lab.components.community import libraries, louvain

__all__ = ["libraries", "louvain"]
