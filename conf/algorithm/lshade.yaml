# L-SHADE (Tanabe and Fukunaga, 2014), from minionpy.
_target_: myco_lab.baselines.minion.LShade
# The initial population. Null means 18·D.
population_size: null
# The number of entries H in the success history of F and CR.
memory_size: 6
# The size of the archive of replaced parents, as a multiple of the population.
archive_ratio: 2.6
# How minionpy repairs a trial outside the bounds. `reflect-random` is its closest to the midpoint
# of parent and bound.
bound_strategy: reflect-random
