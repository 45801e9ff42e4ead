# Restarts with several kinds of population in turn, and gives most of the budget to the kind that
# has done best. It belongs with `motion=planned` and `population=planned`; see
# docs/explanation/versatile.md.
_target_: myco_lab.components.portfolio.restart.Portfolio
# The weight in the budget of small CMA-ES populations around random points. A weight of 0 leaves a
# kind out.
scout: 0.25
# The weight of large CMA-ES populations that start all over the box.
wide: 1.0
# The weight of differential evolution populations that start all over the box.
difference: 1.7
# The weight of CMA-ES populations that start around the best point so far.
near: 0.2
# The factor on the weight of the kind with the best value, once every kind has had a turn.
favour: 4.0
# The first population's size, as a multiple of 4 + ⌊3·ln(D + 1)⌋, if the budget allows.
first_size: 2.5
# For a turn of E evaluations, a `wide` population has this × E / (50 + 5·D) tips.
wide_size: 1.0
# For a turn of E evaluations, a `difference` population has this × √E tips.
difference_size: 0.37
# A population ends when its values move by less than this fraction of their distance from the best
# value so far.
tolerance: 0.001
# The weight of turns for the local searches of `refine=multistart`, which it needs.
descents: 0.0
# The evaluations per dimension without a gain that end the first population, if the problem has
# constraints, integers, or bounds that span two orders of magnitude. Null sets no such limit.
first_patience: null
