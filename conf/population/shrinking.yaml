# Drops the worst tips as the budget is spent, as L-SHADE does.
_target_: myco_lab.components.population.ShrinkingPopulation
# The size to which the population shrinks.
min_tips: 4
# The tips beyond `min_tips` fall as the fraction of the budget left, raised to this power. 1 is
# linear, and above 1 more tips go early.
curvature: 1.0
# The evaluations per dimension in which the first population, before any restart, shrinks to
# `min_tips`. Null means the whole budget.
first_span: null
