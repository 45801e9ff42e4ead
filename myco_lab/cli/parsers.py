"""Every command's arguments and help, from which docs/reference/commands.md is made too.

Nothing heavy is imported here, so that --help answers at once.
"""

from pathlib import Path
from typing import Any

from myco_lab.cli.arguments import LabelParser, Parser
from myco_lab.config.flags import add_folder_flags, add_run_flags

MAX_FRAMES = 500
MAX_TRIALS = 10_000


def parsers() -> dict[str, Parser]:
    """By command, in the order of `myco-lab --help`."""
    studies = _run(), _ablate(), _audit(), _tune()
    stores = _status(), _report(), _reproduce(), _export(), _import(), _compact()
    everything = *studies, _list(), *stores, _animate(), _new(), _check()
    return {parser.command: parser for parser in everything}


def _run() -> Parser:
    parser = Parser(
        "run",
        "run a variant, or with -m a sweep",
        """Runs a variant (an algorithm with its settings) on a suite of problems, or with `-m` a
        sweep over several variants. Each run is saved in a folder, the store, and a run that is
        already there is not repeated. `myco-lab list` shows every setting, option and parameter.
        """,
        [
            "community=greedy plasticity=off",
            "-m community=louvain,leiden,none roi=on,off runs=10",
            "suite=cec2022_simplified preset=released functions=[1,4] dims=[10,20]",
            "algorithm=lshade budget=20000 workers=2 store=results/trial",
            "plugins=[my_kick.py] kick=mine kick.scale=0.2",
            "--config-dir my_conf community=leiden_fine",
            "+experiment=paper_ablation dry_run=true",
        ],
    )
    add_run_flags(parser)
    return parser


def _ablate() -> Parser:
    parser = Parser(
        "ablate",
        "explain the difference between two variants",
        """Explains the difference between two variants: which of their settings make it, and how
        much. It runs the variants in between, prints the answer and writes a report. Its defaults
        are `runs=10`, `trace=false` and `store=results/ablate`. The same command resumes after an
        interruption.
        """,
        [
            "preset=strong --against paper budget=30000 store=results/why",
            "preset=strong kick=levy roi=on --against strong runs=auto precision=0.2",
        ],
    )
    add = parser.add_argument
    _add_settings(parser, "the variant to explain, and the problems to run it on")
    add(
        "--against",
        metavar="VARIANT",
        help="the preset, preset file or algorithm to compare with "
        "(default: the same algorithm at its defaults)",
    )
    _add_measure(parser)
    _add_output(parser, "FOLDER", "the folder for the report (default: STORE/report)")
    add_folder_flags(parser)
    return parser


def _audit() -> Parser:
    parser = Parser(
        "audit",
        "test a variant or an algorithm for bias",
        """Tests whether a variant or an algorithm is biased toward the centre, the bounds or the
        axes, or depends on the objective's scale or offset. It has its own problems, so it takes
        no `suite` or `functions`. Its defaults are `dims=10`, `runs=15`, 1,000 evaluations per
        dimension, and `store=FOLDER/runs`.
        """,
        ["algorithm=gwo -o results/gwo", "preset=mine.yaml plugins=[my_kick.py] dims=30"],
    )
    _add_settings(parser, "the variant to audit, or several as in `algorithm=gwo,woa`")
    purpose = "the folder for the audit's page and tables (default: %(default)s)"
    _add_output(parser, "FOLDER", purpose, "results/audit")
    add_folder_flags(parser)
    return parser


def _tune() -> Parser:
    parser = Parser(
        "tune",
        "search slots and parameters, and write a preset",
        """Searches for the best options and parameters on a training suite, with Optuna, and
        writes them as a preset file. A setting is searched if you give it

        - several values: `community=louvain,basins,none` or `n_tips=20,40,80`
        - an interval: `'motion.inertia=interval(0.4,0.9)'` or `'n_tips=tag(log,interval(10,200))'`

        With neither, the algorithm's main slots and parameters are searched. Its defaults are
        `suite=bbob` and `store=results/tune`, and `suite=bbob,cec2017` trains on both. The same
        command resumes a search, and a larger `--trials` extends it.
        """,
        ["preset=strong 'motion.elite=interval(0.05,0.4)' dims=5 -o mine.yaml"],
    )
    add = parser.add_argument
    _add_settings(parser, "the variant to start from, what to search, and the problems")
    purpose = "the preset file to write; it replaces only a file that `tune` wrote"
    _add_output(parser, "FILE", f"{purpose} (default: %(default)s)", "tuned.yaml")
    add(
        "--trials",
        metavar="N",
        type=int,
        default=50,
        help=f"the number of variants to try, at most {MAX_TRIALS:,} (default: %(default)s)",
    )
    add(
        "--against",
        metavar="RIVALS",
        default="lshade",
        help="the algorithms, presets or preset files to beat, with commas (default: %(default)s)",
    )
    add(
        "--budgets",
        metavar="N,N",
        help="train at each of these budgets, in evaluations per dimension, as in `100,1000` "
        "(default: the one budget of the settings)",
    )
    purpose = "the seed of Optuna's sampler (default: %(default)s)"
    add("--seed", metavar="N", type=int, default=1, help=purpose)
    add_folder_flags(parser)
    return parser


def _list() -> Parser:
    parser = Parser(
        "list",
        "show every slot, option, parameter and default",
        """Shows what you can set: each slot (a step of the algorithm that can be swapped) with its
        options and their parameters, and the algorithms, suites, presets and settings.
        """,
        ["", "kick plugins=[my_kick.py]"],
    )
    parser.add_argument(
        "words",
        nargs="*",
        metavar="TOPIC",
        help="a slot's name, `algorithm`, `suite`, `preset`, `experiment` or `settings`; "
        "`plugins=[FILE,...]` adds your own options (default: every topic)",
    )
    add_folder_flags(parser)
    return parser


def _status() -> Parser:
    parser = Parser(
        "status",
        "show what a store holds, also while a sweep runs",
        "Shows the runs in a store, its failures, and how far a sweep that writes to it has come.",
        ["results/runs"],
    )
    _add_store(parser)
    return parser


def _report() -> Parser:
    parser = LabelParser(
        "report",
        "write a page of tables, statistics and figures",
        """Compares the variants in a store. It prints the verdicts, and writes one page that works
        offline, with its figures and tables beside it as files for a paper.
        """,
        [
            "results/trial",
            "results/trial --measure aocc",
            "results/trial --at 5000 --functions 1 6-12",
            'results/trial --baseline paper --variants lshade "kick=off roi=off"',
            'results/trial --label paper Myco --label roi=off "Myco without ROI"',
        ],
    )
    add = parser.add_argument
    _add_store(parser, type=Path)
    _add_output(parser, "FOLDER", "the folder for the report (default: STORE/report)")
    _add_measure(parser)
    purpose = "judge the runs after so many evaluations (default: at their end)"
    add("--at", metavar="EVALUATIONS", help=purpose)
    add("--baseline", metavar="VARIANT", help="compare every other variant with this one")
    for flag, metavar, kept in (
        ("--variants", "VARIANT", "variants, by their labels, and the baseline"),
        ("--functions", "N", "functions, as in `1 4 6-12`"),
        ("--dims", "D", "dimensions"),
    ):
        purpose = f"keep only these {kept} (default: all)"
        add(flag, metavar=metavar, nargs="+", action="extend", help=purpose)
    purpose = "call a variant by another name throughout the report; may be repeated"
    add("--label", metavar=("VARIANT", "NAME"), nargs=2, action="append", default=[], help=purpose)
    return parser


def _reproduce() -> Parser:
    parser = Parser(
        "reproduce",
        "make a store's runs again from its own code, and compare",
        """Makes a store's runs again, from the store alone. It exits with 0 if they agree with the
        stored ones, and with 1 if not.

        It runs the code that the store holds, with your rights: use it only on a store that you
        trust.
        """,
        ["results/runs --sample 20"],
    )
    add = parser.add_argument
    _add_store(parser)
    purpose = "make only N runs in all, taken from each variant in turn (default: every run)"
    add("--sample", type=int, metavar="N", help=purpose)
    purpose = "keep the new runs in this folder, which must hold no runs yet"
    _add_output(parser, "FOLDER", f"{purpose} (default: a temporary folder)")
    purpose = "the number of worker processes (default: one per core)"
    add("--workers", type=int, metavar="N", help=purpose)
    return parser


def _export() -> Parser:
    parser = Parser(
        "export",
        "write a store's runs in other formats",
        "Writes a store's runs as CSV, Parquet, the CEC competition's files and IOHprofiler logs.",
        ["results/runs", "results/runs --format csv --format ioh -o results/shared"],
    )
    _add_store(parser, type=Path)
    _add_output(parser, "FOLDER", "the folder for the files (default: STORE/export)")
    parser.add_argument(
        "--format",
        action="append",
        choices=("csv", "parquet", "competition", "ioh"),
        help="write only this format; may be repeated (default: all)",
    )
    return parser


def _import() -> Parser:
    parser = Parser(
        "import",
        "add other people's results to a store",
        """Adds other people's results to a store, so that they stand in the same report as yours.
        It reads the CEC competitions' files, whose names give the algorithm, the function and
        the dimension, as in `Name_4_10.txt`.
        """,
        ["results/runs downloads/rival --name Rival"],
    )
    add = parser.add_argument
    add("store", metavar="STORE", type=Path, help="the folder of runs; it is created if need be")
    add("files", metavar="FILES", type=Path, nargs="+", help="result files, or folders of them")
    add("--name", help="the algorithm's name (default: from each file's name)")
    add("--suite", default="cec2022", help="the suite that was run (default: %(default)s)")
    purpose = "the evaluations that each run was allowed (default: the suite's budget)"
    add("--budget", metavar="N", type=int, help=purpose)
    purpose = "the files number CEC 2017's functions from 1 to 29, so read their F2 as F3 and so on"
    add("--renumbered", action="store_true", help=purpose)
    return parser


def _compact() -> Parser:
    parser = Parser(
        "compact",
        "compress a store into few files",
        """Compresses a store's new runs into one file, and their traces into another, with nothing
        lost. It is safe while a sweep on the same machine writes to the store.
        """,
        ["results/runs"],
    )
    _add_store(parser)
    purpose = "also merge the files that are compressed already"
    parser.add_argument("--all", action="store_true", help=purpose)
    return parser


def _animate() -> Parser:
    parser = Parser(
        "animate",
        "draw a run as a GIF",
        """Draws one run of Mycelial Search as a GIF. Circles are tips (the population), stars are
        anchors (the best points so far), an edge's width is its conductance, and colour shows
        the community. Beside a variant's settings, it takes these:

        - `suite`, `function`, `dim`: the problem, by default function 21 of `bbob` in 2
          dimensions. Another suite starts at its first function.
        - `run`, `seed`: by default run 1, with that run's seed.
        - `budget`: by default 800 evaluations per dimension, or 4,000 on a niching suite.
        """,
        ["", "suite=cec2022 function=4 dim=10 plasticity=off -o f4.gif"],
    )
    _add_settings(parser, "the variant to draw, and its problem")
    _add_output(parser, "FILE", "the GIF file to write (default: %(default)s)", "network.gif")
    purpose = f"the most frames to draw, up to {MAX_FRAMES} (default: %(default)s)"
    parser.add_argument("--frames", metavar="N", type=int, default=40, help=purpose)
    return parser


def _new() -> Parser:
    parser = Parser(
        "new",
        "write a starting file for a component",
        "Writes a Python file with a working component, algorithm or suite for you to edit.",
        ["kick mine -o my_kick.py", "algorithm my_search"],
    )
    add = parser.add_argument
    add("slot", metavar="SLOT", help="the slot to fill, such as `kick`; or `algorithm` or `suite`")
    add("name", metavar="NAME", help="the name that will select it, as in `kick=NAME`")
    purpose = "the file that declares the slot, if the slot is your own"
    add("plugins", nargs="*", metavar="plugins=[FILE]", help=purpose)
    _add_output(parser, "FILE", "the file to write, which must not exist yet (default: NAME.py)")
    return parser


def _check() -> Parser:
    parser = Parser(
        "check",
        "test the components in a file against their contracts",
        """Tries each class that a file registers in a few short searches, as the built-in options
        are tried. It reports invalid results, changed inputs, and different results from one
        seed. It exits with 1 if any class fails.
        """,
        ["my_kick.py"],
    )
    purpose = "the Python files to check; add `plugins=[FILE]` if another file declares their slot"
    parser.add_argument("files", nargs="+", metavar="FILE", help=purpose)
    return parser


def _add_settings(parser: Parser, purpose: str) -> None:
    purpose = f"settings as for `myco-lab run`: {purpose}"
    parser.add_argument("settings", nargs="*", metavar="KEY=VALUE", help=purpose)


def _add_store(parser: Parser, **keywords: Any) -> None:
    purpose = "the folder that holds the runs, such as `results/runs`"
    parser.add_argument("store", metavar="STORE", help=purpose, **keywords)


def _add_output(parser: Parser, metavar: str, purpose: str, default: str | None = None) -> None:
    parser.add_argument("-o", "--output", metavar=metavar, type=Path, default=default, help=purpose)


def _add_measure(parser: Parser) -> None:
    parser.add_argument(
        "--measure",
        help="compare by `error`, `aocc` (the area over the convergence curve), `peak_ratio` or "
        "`f1` (default: error, or peak_ratio on a niching suite)",
    )
