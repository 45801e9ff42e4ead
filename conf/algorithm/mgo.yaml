# Moss Growth Optimization (Zheng et al., 2024).
_target_: myco_lab.baselines.mgo.MossGrowth
# The number of individuals.
population_size: 50
# The probability that a spore moves by the steady wind's step, and not by the turbulent one.
steady_wind_probability: 0.8
# The probability of each coordinate to be among those that a trial may copy from the best point.
mask_probability: 0.1
# The generations after which each individual moves to the best point that it has tried.
generations_per_move: 9
