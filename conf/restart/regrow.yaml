# Restarts with a uniform random population once the tips' values have converged, or the incumbent
# has stalled.
_target_: myco_lab.components.restart.Regrow
# The values have converged when all lie this close to the best, as a fraction of its magnitude.
tolerance: 1.0e-12
# The iterations without a better incumbent that cause a restart.
patience: 500
# With E evaluations left, a new population has this × √E tips. Null means as many as the first had.
size: null
# The evaluations per dimension after which the first population is replaced, unless over half the
# budget is spent by then. Null sets no such limit.
first_lifetime: null
