# As `population=shrinking`, and also moves tips to the communities that improve most often.
_target_: myco_lab.components.population.ForagingPopulation
# The size to which the population shrinks.
min_tips: 4
# The tips beyond `min_tips` fall as the fraction of the budget left, raised to this power. 1 is
# linear, and above 1 more tips go early.
curvature: 1.0
# The evaluations per dimension in which the first population, before any restart, shrinks to
# `min_tips`. Null means the whole budget.
first_span: null
# The iterations between such moves.
period: 30
# The fraction of the tips that is moved: copies of the best tips of the most successful communities
# replace the worst of the least successful.
moved_share: 0.04
