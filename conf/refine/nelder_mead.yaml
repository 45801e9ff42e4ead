# Runs SciPy's Nelder-Mead now and then, from a simplex as wide as the tips' standard deviation.
_target_: myco_lab.components.refine.local.NelderMead
# The largest fraction of the budget that the local searches spend. They are spread over the run.
share: 0.1
# Where they start: at the best tip, or also at the best of each community of two tips or more.
start: best
# The most evaluations per dimension in one local search.
length: 100
