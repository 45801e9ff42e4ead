# SciPy's differential_evolution, without polishing, restarted when it converges.
_target_: myco_lab.baselines.scipy_de.ScipyDe
# The number of individuals, and not a multiple of D as in SciPy. Null means 15·D.
population_size: null
# The mutation and crossover scheme, by SciPy's name.
strategy: best1bin
# The range from which the scale factor F is drawn in each generation.
mutation: [0.5, 1.0]
# The crossover rate CR.
recombination: 0.7
# Whether better trials enter the population once per generation, or at once. SciPy's default,
# `immediate`, takes five times as long.
updating: deferred
# It restarts when the values' standard deviation falls to this fraction of their mean. SciPy's 0.01
# would make that depend on a function's offset.
tol: 1.0e-14
