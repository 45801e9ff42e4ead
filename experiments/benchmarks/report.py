"""How long a report on 20,000 runs takes, and how often its statistics are wrong.

python experiments/benchmarks/report.py time | calibration
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from analysis.synthetic import ON_OFF, factorial, make_runs, write_store

from myco_lab import load_runs
from myco_lab.analysis import Analysis
from myco_lab.analysis.mechanisms import STATES

STORES = 1000
CLAIMS = ["lowers", "raises", "depends on the function"]


def time_report() -> None:
    """CPU time, so that other work on the machine matters little."""
    variants = factorial(
        community=["louvain", "greedy", "leiden", "none"],
        plasticity=ON_OFF,
        kick=["isolated", "off"],
        roi=ON_OFF,
    )
    runs = make_runs(variants, lambda s, f: s["roi"] == "off", functions=12, runs=27, dims=(10, 20))
    spent = [f"evaluations_{purpose}" for purpose in ("tips", "anchors", "roi")]
    summary = dict.fromkeys([*STATES, *spent, "roi_tries", "roi_successes"], 1.0)
    evaluations = np.geomspace(30, 200_000, 75).round().tolist()
    trace = dict.fromkeys(["evaluations", *summary], evaluations)
    with tempfile.TemporaryDirectory() as folder:
        store = write_store(runs, Path(folder), summary, trace)
        start = time.process_time()
        load_runs(store)
        loading = time.process_time() - start
        start = time.process_time()
        page = Analysis(store).write_report(store / "report")
        reporting = time.process_time() - start
        print(
            f"{len(runs):,} runs: {reporting:.1f} s of CPU, {reporting / loading:.0f} times "
            f"load_runs; {len(list(store.glob('report/figures/*.pdf')))} figures; "
            f"a page of {page.stat().st_size / 1e6:.1f} MB"
        )


def calibrate() -> None:
    """Stores in which the slot does nothing, so every claim is false and the true effect is 0."""
    print("functions  runs  errors       false claim  interval covers 0")
    for functions, count, solved in [
        (12, 30, 0),
        (12, 30, 0.3),
        (12, 5, 0.3),
        (1, 5, 0),
        (1, 10, 0.3),
    ]:
        claims, covered = 0, 0
        for seed in range(STORES):
            runs = make_runs(factorial(roi=ON_OFF), functions=functions, runs=count, seed=seed)
            runs.loc[np.random.default_rng([seed, 1]).random(len(runs)) < solved, "error"] = 0.0
            (row,) = Analysis(runs).table("effects").itertuples()
            claims += row.verdict in CLAIMS
            covered += row.low <= 0 <= row.high
        errors = f"{solved:.0%} zeros" if solved else "log-normal"
        print(
            f"{functions:9}  {count:4}  {errors:11}  "
            f"{claims / STORES:11.1%}  {covered / STORES:17.1%}"
        )


if __name__ == "__main__":
    modes = {"time": time_report, "calibration": calibrate}
    if len(sys.argv) != 2 or sys.argv[1] not in modes:
        sys.exit(__doc__)
    modes[sys.argv[1]]()
