# Whale Optimization Algorithm (Mirjalili and Lewis, 2016).
_target_: myco_lab.baselines.woa.Whale
# The number of individuals.
population_size: 50
# The initial value of the coefficient a, which scales the steps and falls linearly to 0.
a_start: 2.0
# The constant b of the logarithmic spiral around the best point.
spiral_shape: 1.0
