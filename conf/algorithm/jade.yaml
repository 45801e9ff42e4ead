# JADE, adaptive differential evolution with an archive (Zhang and Sanderson, 2009).
_target_: myco_lab.baselines.jade.Jade
# The number of individuals.
population_size: 50
# The fraction p of the population, best first, from which current-to-pbest draws its target.
elite_share: 0.05
# The rate c at which the means of F and CR move toward the values that succeeded.
adaptation_rate: 0.1
# The size of the archive of replaced parents, as a multiple of the population.
archive_ratio: 1.0
