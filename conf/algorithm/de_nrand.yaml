# DE/nrand/1/bin (Epitropakis et al., 2011), which looks for every global minimum. Each individual's
# mutant starts from its nearest neighbour.
_target_: myco_lab.baselines.niching.DeNrand
# Points up to this much above the best value are reported as optima. 0.1 is the coarsest accuracy
# of `cec2013_niching`.
tolerance: 0.1
# A point this close to a better one is not reported. It is a fraction of the box's side.
radius: 0.002
# The number of individuals.
population_size: 100
# The scale factor F of the difference vector.
mutation: 0.5
# The crossover rate CR.
recombination: 0.9
