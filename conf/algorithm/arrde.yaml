# ARRDE, differential evolution that restarts and refines, from minionpy.
_target_: myco_lab.baselines.minion.Arrde
# The initial population, at least 2·D. Null leaves it to minionpy's rule of D and the budget.
population_size: null
# How minionpy repairs a trial outside the bounds. `reflect-random` is its closest to the midpoint
# of parent and bound.
bound_strategy: reflect-random
