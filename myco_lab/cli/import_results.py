"""Adds other people's results to a store, from the competition's Name_F_D.txt files."""

from pathlib import Path

from myco_lab.cli.arguments import Parser


def main(argv: list[str]) -> int:
    parser = Parser("import", __doc__)
    parser.add_argument("store", metavar="STORE", type=Path, help="created if it does not exist")
    parser.add_argument("files", metavar="FILES", type=Path, nargs="+", help="files or folders")
    parser.add_argument("--name", help="the algorithm's name (default: from each file's name)")
    parser.add_argument("--suite", default="cec2022", help="default: cec2022")
    parser.add_argument("--budget", type=int, help="evaluations a run (default: the suite's)")
    arguments = parser.parse_intermixed_args(argv)
    if arguments.budget is not None and arguments.budget < 1:
        parser.error("--budget must be at least 1")

    from myco_lab.analysis.exchange.importing import add_cases, read_cases
    from myco_lab.core.words import count

    cases = read_cases(arguments.files, arguments.suite, arguments.name, arguments.budget)
    new = add_cases(arguments.store, arguments.suite, cases)
    known = sum(len(results.errors) for results in cases.values()) - new
    names = ", ".join(dict.fromkeys(case.name for case in cases))
    print(
        f"Imported {count(new, 'run')} of {names} on {arguments.suite}, "
        f"from {count(len(cases), 'file')}" + (f"; {known:,} were there already." if known else ".")
    )
    return 0
