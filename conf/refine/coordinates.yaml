# Searches along every axis through the first incumbent, from bound to bound, and combines the
# results. It stops once the problem proves not to be separable.
_target_: myco_lab.components.refine.coordinates.CoordinateSearch
# The evaluations that the search may spend for each one that the population spends.
pace: 3.8
# The most trials on each axis.
rounds: 200
# Whether it also runs on a problem with constraints, where it stalls at the first one that it
# meets.
with_constraints: true
