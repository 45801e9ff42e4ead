# Active CMA-ES from minionpy, with BIPOP restarts (Hansen, 2009).
_target_: myco_lab.baselines.cmaes.BipopCmaes
# The population λ before the first restart. Null means 4 + ⌊3·ln D⌋, and at least 5.
population_size: null
# The initial step size σ, as a fraction of half the box's side.
initial_step: 0.3
