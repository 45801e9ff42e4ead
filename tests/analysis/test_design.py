"""Which variants are compared, and which get no credit."""

from analysis.synthetic import ON_OFF, factorial, make_runs

from myco_lab.analysis import Analysis


def analysed(variants, effect=None):
    return Analysis(make_runs(variants, effect, functions=1, runs=10))


def compared(variants):
    table = analysed(variants).table("effects")
    return [tuple(row) for row in table[["factor", "level", "baseline", "pairs"]].to_numpy()]


def test_levels_are_set_against_off_and_against_the_paper():
    assert compared(factorial(community=["greedy", "leiden", "louvain", "none"])) == [
        ("community", "louvain", "none", 1),
        ("community", "greedy", "none", 1),
        ("community", "leiden", "none", 1),
        ("community", "greedy", "louvain", 1),
        ("community", "leiden", "louvain", 1),
    ]


def test_a_swept_parameter_is_compared_with_its_default_or_its_smallest_value():
    assert compared(factorial(n_tips=[100, 30, 5])) == [
        ("n_tips", "5", "30", 1),
        ("n_tips", "100", "30", 1),
    ]
    assert compared(factorial(algorithm=["de"], algorithm__population_size=[100, 20])) == [
        ("algorithm.population_size", "100", "20", 1)
    ]


def test_a_parameter_crossed_with_options_is_a_factor_of_its_own():
    assert compared(factorial(kick=["isolated", "gaussian"], kick__scale=[0.05, 0.2])) == [
        ("kick", "gaussian", "isolated", 2),
        ("kick.scale", "0.2", "0.05", 2),
    ]


def test_an_option_and_its_own_parameters_are_one_slot():
    variants = {
        "paper": {"kick": "isolated", "kick.scale": 0.05},
        "mine": {"kick": "mine", "kick.scale": 0.3, "kick.shape": 2},
    }
    assert compared(variants) == [("kick", "mine", "isolated", 1)]


def test_two_edits_of_a_users_component_are_never_pooled():
    variants = {
        "paper": {"kick": "isolated"},
        "kick=mine [source=aaaaaa]": {"kick": "mine"},
        "kick=mine [source=bbbbbb]": {"kick": "mine"},
    }
    assert compared(variants) == [
        ("kick", "mine kick.source=aaaaaa", "isolated", 1),
        ("kick", "mine kick.source=bbbbbb", "isolated", 1),
    ]


def test_an_edit_is_not_credited_to_another_setting():
    variants = {
        "with [source=aaaaaa]": {"kick": "mine", "roi": "on"},
        "without [source=bbbbbb]": {"kick": "mine", "roi": "off"},
    }
    analysis = analysed(variants, lambda settings, _: settings["roi"] == "on")
    assert analysis.table("effects").empty
    assert "kick.source" in analysis.table("confounded")["differences"].item()


def test_the_papers_own_ablation_credits_no_slot():
    variants = {
        "plasticity": {"plasticity": "on", "roi": "on"},
        "louvain": {"plasticity": "off", "roi": "reversed"},
    }
    analysis = analysed(variants, lambda settings, _: 2 * (settings["roi"] != "on"))
    assert analysis.table("effects").empty
    (row,) = analysis.table("confounded").itertuples()
    assert row.differences == "plasticity: off against on; roi: reversed against on"
    assert "none of them gets the credit" in row.sentence
    assert row.verdict == "raises"


def test_a_factorial_is_found_among_stray_variants_but_not_in_single_changes():
    grid = factorial(roi=ON_OFF, plasticity=ON_OFF, n_tips=[30])
    strays = {
        "big": {"roi": "on", "plasticity": "on", "n_tips": 60},
        "midpoint": {"roi": "midpoint", "plasticity": "on", "n_tips": 30},
        "de": {"algorithm": "de"},
    }
    table = analysed(grid | strays).table("main_effects")
    assert list(table["factor"] + table["level"]) == [
        *("plasticityoff", "plasticityon", "roioff", "roion")
    ]
    del grid["roi=off plasticity=off n_tips=30"]
    assert analysed(grid | strays).table("main_effects").empty
