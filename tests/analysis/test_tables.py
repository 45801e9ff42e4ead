"""Ranks, tests and summaries, against other libraries and cases worked by hand."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from analysis.synthetic import ON_OFF, factorial, fail, make_runs, runs_of, write_store
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from myco_lab.analysis import Analysis
from myco_lab.analysis.figures.ranking import cliques
from myco_lab.analysis.rank_tests import holm


def test_the_score_matches_a_case_worked_on_paper():
    # F1, best first: b's solved run (300 evaluations) gets 6, a's (500) 5, the two 2.0s 3.5 each,
    # then 7.0 gets 2 and 9.0 gets 1. So a has 5 + 3.5 + 1 − 6 and b has 6 + 3.5 + 2 − 6.
    # F2: a takes 6 + 5 + 4 − 6 and b takes 3 + 2 + 1 − 6.
    runs = runs_of({"a": {1: [0, 2, 9], 2: [1, 2, 3]}, "b": {1: [0, 2, 7], 2: [4, 5, 6]}})
    runs.loc[runs["error"] == 0, "evaluations"] = [500, 300]
    table = Analysis(runs).table("ranks").set_index("variant")
    assert dict(table["score"]) == {"a": 3.5 + 9, "b": 5.5 + 0}
    assert dict(table["average_rank"]) == {"a": 1.25, "b": 1.75}


@given(st.lists(st.lists(st.integers(1, 4), min_size=4, max_size=4), min_size=2, max_size=4))
def test_the_score_counts_the_trials_that_each_beats(errors):
    table = Analysis(runs_of({f"v{i}": {1: own} for i, own in enumerate(errors)})).table("ranks")
    for variant, score in table[["variant", "score"]].to_numpy():
        own = int(variant[1])
        rivals = [x for i, other in enumerate(errors) if i != own for x in other]
        assert score == sum((x < y) + (x == y) / 2 for x in errors[own] for y in rivals)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=6))
def test_holm_is_the_closure_of_bonferronis_test(p_values):
    places = range(len(p_values))
    subsets = [subset for size in places for subset in combinations(places, size + 1)]
    bonferroni = {own: min(1, len(own) * min(p_values[i] for i in own)) for own in subsets}
    *adjusted, not_made = holm([*p_values, np.nan])
    assert adjusted == [max(p for own, p in bonferroni.items() if i in own) for i in places]
    assert np.isnan(not_made)


@pytest.mark.parametrize("paired", [True, False])
def test_pairwise_tests_match_scipy(paired):
    runs = make_runs(
        factorial(algorithm=["a", "b"]), lambda s, f: 0.1 * f * (s["algorithm"] == "b")
    )
    if not paired:
        runs.loc[runs["algorithm"] == "b", ["algorithm", "seed"]] = "imported", pd.NA
    table = Analysis(runs).table("pairwise_by_function")
    assert len(table) == 6
    for row in table.itertuples():
        own = runs[runs["function"] == row.function]
        x, y = (
            np.log10(own["error"][own["variant"] == v].to_numpy())
            for v in (row.variant, row.baseline)
        )
        if paired:
            above = stats.wilcoxon(x, y, alternative="greater").statistic
            expected = stats.wilcoxon(x, y).pvalue, 2 * above / 120 - 1
        else:
            p = stats.mannwhitneyu(x, y, method="exact").pvalue
            expected = p, np.sign(x[:, None] - y).mean()
        assert row.test == ("wilcoxon" if paired else "mann-whitney")
        assert (row.p, row.rank_biserial) == pytest.approx(expected, rel=1e-5)
    assert table["p_holm"].min() == pytest.approx(6 * table["p"].min())


def test_friedman_and_the_critical_difference_match_scikit_posthocs():
    import scikit_posthocs

    runs = make_runs(factorial(algorithm=range(5)), lambda s, f: 0.1 * s["algorithm"], functions=10)
    medians = runs.pivot_table("error", "function", "variant", aggfunc="median")
    analysis = Analysis(runs.assign(algorithm=runs["variant"]))
    test, ranks = analysis.table("friedman").iloc[0], analysis.table("ranks").set_index("variant")
    assert test["p"] == pytest.approx(stats.friedmanchisquare(*medians.to_numpy().T).pvalue)
    expected = scikit_posthocs.posthoc_nemenyi_friedman(medians).to_numpy() < 0.05
    places = ranks.loc[medians.columns, "average_rank"].to_numpy()
    assert expected.any()
    assert ((np.abs(places[:, None] - places) > test["critical_difference"]) == expected).all()


def test_cliques_are_the_longest_stretches_within_the_critical_difference():
    assert cliques([1.0, 1.5, 2.0, 2.8, 5.0], 1.0) == [(0, 2), (2, 3)]


def test_summaries_of_a_case_worked_by_hand():
    errors = {"roi=on": {1: [1, 1, 28], 2: [0, 0, 0]}, "roi=off": {1: [900, 1100], 2: [1, 2, 3]}}
    runs = runs_of(errors, factorial(roi=ON_OFF))
    higher = runs.assign(dim=20, error=runs["error"] * 100, run_id=runs["run_id"] + "b")
    analysis = Analysis(pd.concat([runs, higher]))

    def first(name, *columns):
        return analysis.table(name)[list(columns)].head(4).to_numpy(float).T.tolist()

    assert first("summary", "mean", "missing", "solved", "is_best") == [
        *([1000, 2, 10, 0], [1, 0, 0, 0], [0, 0, 0, 3], [0, 0, 1, 1])
    ]
    assert first("summary", "std")[0] == pytest.approx([20_000**0.5, 1, 243**0.5, 0])
    assert first("ablation", "log_ratio")[0] == pytest.approx([0, 0, -2, np.nan], nan_ok=True)
    assert first("mean_median", "ratio")[0] == pytest.approx([1, 1, 10, 1])
    assert first("dimension_change", "log_ratio")[0] == pytest.approx([2, 2, 2, 0])


def test_the_ecdf_counts_targets_reached():
    # 0.5 reaches the 12 targets from 10^2 to 10^-0.2, and 0 all 51.
    table = Analysis(runs_of({"a": {1: [0.5, 0], 2: [1e3]}})).table("ecdf")
    assert table["share"].iloc[[0, -1]].tolist() == pytest.approx([0, (12 + 51) / 102 / 2])


def test_a_variant_that_has_barely_started_does_not_shrink_the_ranking():
    runs = make_runs(factorial(algorithm=["a", "b", "c"]))
    runs = fail(runs, (runs["algorithm"] == "c") & (runs["function"] > 1))
    analysis = Analysis(runs)
    assert list(analysis.table("ranks")["functions"]) == [6, 6]
    assert len(analysis.table("failures")) == 75


def test_mechanisms_over_a_run_follow_the_traces(tmp_path):
    spent = {"evaluations_tips": [100, 600], "evaluations_anchors": [0, 150]}
    trace = {"evaluations": [100, 1000], "edges": [7, 9], "evaluations_roi": [0, 250], **spent}
    trace |= {"roi_tries": [0, 10], "roi_successes": [0, 4]}
    store = write_store(runs_of({"myco": {1: [1, 2]}}), tmp_path, trace=trace)
    table = Analysis(store).table("mechanisms_over_run")
    assert (table["edges"] == np.where(table["evaluations"] < 1000, 7, 9)).all()
    assert table[["roi_success_rate", "share_roi"]].iloc[-1].tolist() == [0.4, 0.25]
