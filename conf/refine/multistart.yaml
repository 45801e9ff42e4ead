# Runs local searches from `x0`, from random points and from changes to the best point, on a linear
# and a log scale in turn. It does so at the start of a run, and in the turns that
# `restart.descents` gives it.
_target_: myco_lab.components.multistart.refine.Multistart
# The evaluations per dimension for which it runs at the start, if the problem has constraints,
# integers, or bounds that span two orders of magnitude. With SLSQP it is three times as many.
opening: 150.0
# The most orders of magnitude that the log scale spans. 0 switches that scale off.
decades: 9.0
# The number of hops for each new random start. A hop starts at the best point, with up to half of
# its coordinates drawn anew.
hops: 2
# Each start is the best of this many random points per dimension, and of 100 at most.
candidates: 2.0
# Whether a problem with constraints or integers is searched by SciPy's SLSQP, and not by BFGS.
sqp: true
