"""The names of Myco's slots, and those that another slot or an option may take."""

import re

from myco_lab.core.errors import UsageError

# In the order of an iteration. interfaces.py says what each must provide.
SLOTS = (
    *("init", "kappa", "selection", "restart", "population", "anchors", "potential", "topology"),
    *("community", "community_filter", "flow", "plasticity", "refine", "kick", "motion"),
    *("boundary", "roi"),
)

# YAML and Hydra read these words as booleans or as nothing.
SYNONYMS = {"true": "on", "yes": "on", "false": "off", "no": "off", "null": "none"}

# A slot's name is a key of the config, a keyword of `minimize` and a column of `load_runs`, and
# these are taken there. The list is closed: a user's slot may have had any newer name first.
_KEYS = """
    bounds budget debug defaults dims dry_run edge_epsilon executor experiment fail_fast functions
    fusion_radius hydra initial_conductance keep_code max_runs myco myco_slots n_tips name objective
    plugins precision preset runs runs_guard seed_offset seeds settings store sweep timeout trace
    workers
"""
_KEYWORDS = """
    args batch callback constraints disp equality_tolerance fun hess hessp integrality jac log_scale
    maxfev maximize maxiter progress seed target time_limit tol tolerance x0
"""
_COLUMNS = """
    aocc best_x checkpoints coarse constraint_values curve density dim edges error evaluations f1
    failure function iterations kept_communities mean_conductance noisy observed_value optima
    optima_values peak_ratio problem raw_communities restarts results_version roi_successes
    roi_tries run run_id seconds solved_at source spread status success_error suite_label tips
    value value_sem variant variant_id versions violation
"""
RESERVED = frozenset((*_KEYS.split(), *_KEYWORDS.split(), *_COLUMNS.split(), *SYNONYMS))


def is_reserved(name: str) -> bool:
    return name in RESERVED or name.startswith(("evaluations_", "share_", "logged_", "lab_"))


def check_option_name(kind: str, name: object) -> None:
    """Refuses a name that the command line could not select."""
    is_word = isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", name)
    if not is_word or str(name).lower() in SYNONYMS:
        raise UsageError(
            f'"{name}" cannot name a {kind}: use letters, digits, "_" and "-", start with a '
            f"letter, and avoid {', '.join(SYNONYMS)}"
        )
