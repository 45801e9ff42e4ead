# Slime Mould Algorithm (Li, Chen, Wang, Heidari and Mirjalili, 2020).
_target_: myco_lab.baselines.sma.SlimeMould
# The number of individuals.
population_size: 50
# The probability z that an individual jumps to a random point, which lies on the box's diagonal as
# in the authors' code.
restart_probability: 0.03
