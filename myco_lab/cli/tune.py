"""`myco-lab tune`: takes a search to its preset file, and tells the user as it goes."""

import shlex
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from myco_lab.cli.arguments import bad_argument
from myco_lab.cli.parsers import MAX_TRIALS
from myco_lab.cli.resumable import resumable
from myco_lab.config.flags import folders_of
from myco_lab.config.session import hydra_session
from myco_lab.config.variants import chosen_option
from myco_lab.core.tables import printable
from myco_lab.core.words import count
from myco_lab.store.labels import spell_settings
from myco_lab.studies.command_line import named_variant
from myco_lab.studies.runner import Runner
from myco_lab.studies.tuning import FINAL_RUNS, Candidate, Tuning, require_optuna, winner
from myco_lab.studies.tuning_setup import check_output, compose_tuning, write_preset


def main(arguments: Namespace) -> int:
    if not 1 <= arguments.trials <= MAX_TRIALS:
        raise bad_argument("tune", f"--trials must be from 1 to {MAX_TRIALS:,}")
    if not 0 <= arguments.seed < 2**32:
        raise bad_argument("tune", f"--seed must be from 0 to {2**32 - 1}")
    rivals = arguments.against.split(",")
    budgets = _budgets(arguments.budgets)
    output = arguments.output.expanduser()
    with hydra_session(folders_of(arguments)):
        _tune(arguments.settings, rivals, budgets, arguments.trials, arguments.seed, output)
    return 0


def _budgets(text: str | None) -> list[int]:
    words = [] if text is None else text.strip("[]").split(",")
    if not all(word.strip().isdecimal() and int(word) for word in words):
        advice = "--budgets takes whole numbers above 0, as in --budgets 100,1000"
        raise bad_argument("tune", advice)
    return sorted(set(map(int, words)))


def _tune(
    words: Sequence[str],
    rivals: Sequence[str],
    budgets: Sequence[int],
    trials: int,
    seed: int,
    output: Path,
) -> None:
    require_optuna()
    check_output(output)
    sweep, space = compose_tuning(words, budgets)
    tuning = Tuning(sweep.jobs, space, Runner(sweep).perform)
    algorithm = chosen_option(sweep.jobs[0], "algorithm")
    rival_plans = [tuning.plan_rival(named_variant(name.strip(), algorithm)) for name in rivals]
    runs = len(rival_plans[0].tasks) // (1 + FINAL_RUNS)
    print(f"{count(trials, 'trial')} of {count(runs, 'run')} each, stored in {sweep.store}.")
    print(f"A score is the chance that a run beats one of {', '.join(rivals)}.")
    if sweep.options["dry_run"]:
        return
    with resumable():
        for plan in rival_plans:
            tuning.meet(plan)
        candidates = [_shown(found) for found in tuning.trials(trials, seed)]
        chosen = tuning.finalists(candidates)
        print(f"The start and the best trials, on {count(FINAL_RUNS * runs, 'new run')} each:")
        finalists = [_shown(tuning.final(candidate), "final, ") for candidate in chosen]

    best = winner(finalists)
    flags = f"--against {shlex.quote(','.join(rivals))} --trials {trials} --seed {seed}"
    flags += f" --budgets {','.join(map(str, budgets))}" if budgets else ""
    comments = [
        printable(f"myco-lab tune {shlex.join(words)} {flags}"),
        f"Score {best.score:.3f} in the final, where the start had {finalists[0].score:.3f}.",
    ]
    if best.infeasible:
        comments.append("Every finalist had infeasible runs. None had fewer than this one.")
        print(comments[-1])
    write_preset(output, tuning.settings(best.drawn), comments)
    print(f"Wrote {_name(best)} to {output}. Test it on problems that it was not tuned on:")
    plugins = [word for word in words if word.lstrip("+").startswith("plugins=")]
    print("myco-lab run", shlex.join([*plugins, f"preset={output}"]))


def _name(candidate: Candidate) -> str:
    return f"trial {candidate.number}" if candidate.number else "the start"


def _shown(candidate: Candidate, stage: str = "") -> Candidate:
    words = [f"{stage}{_name(candidate)}".capitalize() + f": {candidate.score:.3f}"]
    if candidate.peaks:
        words.append("(peak ratio {:.3f}, F1 {:.3f})".format(*candidate.peaks))
    if candidate.infeasible:
        words.append(f"({100 * candidate.infeasible:.3g}% infeasible)")
    words += spell_settings(candidate.drawn)
    if candidate.fault:
        words.append(f"(failed: {candidate.fault})")
    print(printable(" ".join(words)), flush=True)
    return candidate
