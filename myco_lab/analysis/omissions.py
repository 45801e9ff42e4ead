"""What a table or figure leaves out of the pairs that the verdicts rest on."""

from collections.abc import Collection, Iterator

from myco_lab.analysis.design import Design
from myco_lab.analysis.findings import Findings
from myco_lab.analysis.sentences import named, of_algorithm
from myco_lab.core.words import at_most, count

_OF_GRIDS = ("main_effects", "interactions", "variance")


def omission(part: Findings, name: str, most: int) -> str:
    """A sentence that names up to `most` of those pairs, or nothing."""
    pairs = [
        f"{named(variant)} against {named(baseline)}"
        for design in part.designs
        for variant, baseline in _left_out(part, design, name)
    ]
    if not pairs:
        return ""
    text = f"Leaves out {count(len(pairs), 'pair')} of variants that the verdicts include"
    return f"{text}: {'; '.join(at_most(pairs, most))}."


def _left_out(part: Findings, design: Design, name: str) -> Iterator[tuple[str, str]]:
    for factors, kept in _covered(part, design, name):
        for comparison in design.comparisons:
            if comparison.factor in factors:
                yield from (pair for pair in comparison.pairs if not all(v in kept for v in pair))


def _covered(
    part: Findings, design: Design, name: str
) -> Iterator[tuple[Collection[str], Collection[str]]]:
    """The factors that it speaks of, and the variants that it draws on."""
    if name in _OF_GRIDS and design.grid:
        yield design.grid.levels, set(design.grid.cells.values())
    for ablation in part.ablations:
        if name == f"ablation {ablation.name}":
            own = [f for f in design.factors if of_algorithm(design.algorithm, f) == ablation.name]
            yield own, ablation.variants
