"""`myco-lab report`: prints a store's verdicts, and writes its page."""

import re
from argparse import Namespace
from typing import Any

import myco_lab.analysis.report  # noqa: F401  (now, while garbage collection is off)
from myco_lab.analysis import Analysis
from myco_lab.core.errors import UsageError

_LONGEST_RANGE = 10_000


def main(arguments: Namespace) -> int:
    analysis = Analysis(
        arguments.store,
        measure=arguments.measure,
        at=_evaluations(arguments.at),
        baseline=arguments.baseline,
        variants=arguments.variants,
        functions=_numbers("--functions", arguments.functions),
        dims=_numbers("--dims", arguments.dims),
        labels=dict(arguments.label),
    )
    print(analysis.verdicts(), end="\n\n")
    print("Drawing the figures...", flush=True)
    folder = arguments.output or arguments.store / "report"
    page = analysis.write_report(folder, title=f"Myco Lab report: {arguments.store.resolve().name}")
    print(f"Wrote {page}")
    return 0


def _evaluations(text: str | None) -> Any:
    """A float, so that 1e5 is accepted. `Analysis` checks the number."""
    try:
        return None if text is None else float(re.sub(r",(?=\d{3}\b)", "", text))
    except ValueError:
        raise UsageError(
            f'--at takes a number of evaluations, such as 5000, not "{text}"'
        ) from None


def _numbers(flag: str, words: list[str] | None) -> list[int] | None:
    """From words such as 3, F3, 1,2, [1,2] and 6-12."""
    if words is None:
        return None
    found: list[int] = []
    for word in re.findall(r"[^\s,\[\]]+", " ".join(words)):
        ends = re.fullmatch(r"F?(\d{1,9})(?:-F?(\d{1,9}))?", word, re.IGNORECASE)
        span = range(int(ends[1]), int(ends[2] or ends[1]) + 1) if ends else range(0)
        if not 0 < len(span) <= _LONGEST_RANGE:
            raise UsageError(f'{flag} takes numbers and ranges, as in 1 4 6-12, not "{word}"')
        found += span
    return found
