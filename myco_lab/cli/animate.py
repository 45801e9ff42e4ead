"""`myco-lab animate`: records one run, and draws it as a GIF."""

from argparse import Namespace
from typing import Annotated, Any

from myco_lab.analysis.animation.film import make_gif
from myco_lab.analysis.animation.snapshots import record_run
from myco_lab.catalogue import configure, get_problem
from myco_lab.cli.arguments import bad_argument
from myco_lab.cli.parsers import MAX_FRAMES
from myco_lab.config.overrides import read_override
from myco_lab.config.variants import choice_of, variant_job, variant_of
from myco_lab.core.errors import UsageError
from myco_lab.core.myco import Myco
from myco_lab.core.slots.interfaces import FEASIBILITY
from myco_lab.core.slots.parameters import Count, Range, convert
from myco_lab.problems.niching import NichingProblem
from myco_lab.problems.protocol import paper_seed, protocol_evaluator
from myco_lab.store.labels import spell_settings
from myco_lab.user_code.loading import import_file


def main(arguments: Namespace) -> int:
    output = arguments.output.expanduser()
    if not 1 <= arguments.frames <= MAX_FRAMES:
        raise bad_argument("animate", f"--frames must be from 1 to {MAX_FRAMES}")
    if output.suffix.lower() != ".gif":
        raise bad_argument("animate", f"the output must end in .gif, not {output}")

    gif = _animate(_read_settings(arguments.settings), arguments.frames)
    try:
        output.parent.mkdir(parents=True, exist_ok=True)
        output.write_bytes(gif)
    except OSError as error:
        raise UsageError(f"cannot write {output}: {error.strerror}") from None
    print(f"Wrote {output} ({len(gif) / 1e6:.2f} MB)")
    return 0


def _read_settings(words: list[str]) -> dict[str, Any]:
    settings = {}
    for word in words:
        for key, axis in read_override(word, multirun=True):
            value = axis.values[0]
            if key in ("functions", "dims") and isinstance(value, list) and len(value) == 1:
                value = value[0]
            if len(axis.values) > 1:
                raise UsageError(f"{word} is a sweep, but an animation shows one run")
            settings[{"functions": "function", "dims": "dim"}.get(key, key)] = value
    return settings


def _animate(settings: dict[str, Any], frames: int) -> bytes:
    plugins = settings.pop("plugins", None) or []
    for file in [plugins] if isinstance(plugins, str) else plugins:
        import_file(file)
    name = settings.pop("suite", "custom" if "suite.objective" in settings else "bbob")
    parameters = {k[6:]: settings.pop(k) for k in list(settings) if k.startswith("suite.")}
    suite = configure("suite", name, **parameters)
    function = settings.pop("function", 21 if name == "bbob" else suite.functions[0])
    function = convert("function", function, int)
    usual = 2 if 2 in suite.dims else suite.dims[0]
    dim = settings.pop("dim", None if hasattr(suite, "case") else usual)
    run = convert("run", settings.pop("run", 1), Count)
    problem = get_problem(name, function, dim, run=run, **parameters)
    seed = convert(
        "seed", settings.pop("seed", paper_seed(function, run)), Annotated[int, Range(0)]
    )
    each = 4000 if isinstance(problem, NichingProblem) else 800
    budget = convert("budget", settings.pop("budget", each * problem.dim), Count)

    job = variant_job(settings)
    myco = variant_of(job).create()
    if not isinstance(myco, Myco):
        raise UsageError(f"algorithm={settings['algorithm']} has no network to draw; only myco has")
    evaluate = protocol_evaluator(problem, budget, choice_of(job, FEASIBILITY).create())
    snapshots = record_run(myco, evaluate, seed, frames)

    def landscape(points: Any) -> Any:
        return problem(evaluate.box.to_problem(points))

    title = " ".join([f"Myco on {name} F{function}, D={problem.dim}", *spell_settings(settings)])
    return make_gif(snapshots, landscape if evaluate.dim == 2 else None, problem.optimum, title)
