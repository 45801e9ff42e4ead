# jSO (Brest, Maučec and Bošković, 2017), from minionpy.
_target_: myco_lab.baselines.minion.Jso
# The initial population. Null means ⌊25·√D·ln D⌋, and at least 4.
population_size: null
# The number of entries H in the success history of F and CR.
memory_size: 5
# The size of the archive of replaced parents, as a multiple of the population.
archive_ratio: 1.0
# How minionpy repairs a trial outside the bounds. `reflect-random` is its closest to the midpoint
# of parent and bound.
bound_strategy: reflect-random
