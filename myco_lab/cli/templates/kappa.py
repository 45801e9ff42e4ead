from dataclasses import dataclass

from myco_lab import register


@register("kappa", "template")
@dataclass(frozen=True)
class Template:
    """Lowers the gate's steepness quickly at first."""

    start: float = 20.0
    end: float = 3.0

    def __call__(self, progress: float) -> float:
        """Returns κ, given the share of the budget spent."""
        return self.end + (self.start - self.end) * (1 - progress) ** 2
