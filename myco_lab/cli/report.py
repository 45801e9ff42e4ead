"""Writes one offline HTML page, with its figures (PDF, PNG) and tables (LaTeX, CSV) beside it."""

from pathlib import Path

from myco_lab.cli.arguments import Parser


def main(argv: list[str]) -> int:
    parser = Parser(
        "report",
        __doc__,
    )
    parser.add_argument("store", metavar="STORE", type=Path, help="a folder of runs")
    parser.add_argument("-o", "--output", type=Path, help="the folder (default: STORE/report)")
    arguments = parser.parse_args(argv)

    from myco_lab.analysis import Analysis

    analysis = Analysis(arguments.store)
    for name in ("effects", "confounded"):
        for row in analysis.table(name).itertuples():
            print(f"{row.suite}, D={row.dim}, {row.budget:,} evaluations: {row.sentence}")
    print("Drawing the figures...", flush=True)
    folder = arguments.output or arguments.store / "report"
    page = analysis.write_report(folder, title=f"Myco Lab report: {arguments.store.resolve().name}")
    print(f"Wrote {page}")
    return 0
