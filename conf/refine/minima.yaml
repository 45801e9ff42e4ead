# Finds and reports many minima. It runs local searches from each community's best tip, and then
# looks for further minima from those that it knows.
_target_: myco_lab.components.niching.refine.RefineToMinima
# Minima up to this much above the best value are reported. 0 means the global minima, and null
# every minimum.
tolerance: 0.0
# The evaluations per tip that an iteration spends on local searches from tips.
effort: 10.0
# The evaluations for leaps, as a multiple of those for searches from tips. A leap starts at a
# minimum plus the difference of two others.
leaps: 0.5
# The most evaluations for hops, as a multiple of those for searches from tips. A hop searches
# widely around a minimum, to see past ripples.
hops: 2.0
# What sets the margin within which two values count as equal: the first tips' values (`sample`), or
# probes around the best minima (`local`). Choose `local` for your own objective.
margin: sample
# Whether one local search always starts from `x0`, however good the other tips are.
from_x0: false
