# Grey Wolf Optimizer (Mirjalili, Mirjalili and Lewis, 2014).
_target_: myco_lab.baselines.gwo.GreyWolf
# The number of individuals.
population_size: 50
# The initial value of the coefficient a, which scales the steps and falls linearly to 0.
a_start: 2.0
