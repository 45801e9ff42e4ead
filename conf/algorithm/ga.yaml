# A genetic algorithm with tournaments, uniform crossover and uniform mutation.
_target_: myco_lab.baselines.ga.Genetic
# The number of individuals.
population_size: 50
# The probability that a pair of parents is crossed.
crossover_probability: 0.95
# The probability that a child's coordinate is drawn anew, uniformly within the bounds.
mutation_probability: 0.025
# The size of the tournament whose best two become parents, as a fraction of the population.
parent_tournament: 0.2
# The size of the sample whose worst a child must beat to survive, as a fraction of the population.
survivor_tournament: 0.1
