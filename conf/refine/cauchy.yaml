# Tries Cauchy mutations of the incumbent, and moves the best tip to one that is better.
_target_: myco_lab.components.refine.mutations.CauchyMutation
# The mutations' scale, as a fraction of the tips' standard deviation in each coordinate.
scale: 0.1
# The number of mutations in each iteration.
tries: 1
