# Uses `motion=covariance` for the populations for which `restart=portfolio` chooses CMA-ES, and
# `motion=difference` for the others. It has the parameters of both.
_target_: myco_lab.components.portfolio.planned.PlannedMotion
# The fraction p of the tips, best first, from which a tip's guide is drawn.
elite: 0.15
# The probability that the guide is instead the best tip of the tip's own community.
own_leader: 0.3
# Otherwise, the probability that the guide is drawn from the communities' best tips.
other_leaders: 0.5
# The weight of the flow in the step.
flow_pull: 0.0
# The probability that the difference vector is given the sign that points along the flow.
flow_turn: 0.3
# The number of entries H in the success history of F and CR.
memory: 5
# The size of the archive of positions that tips have left, as a multiple of the population.
archive_ratio: 1.0
# Whether crossover may also run along the population's principal axes. It does so in up to 100
# dimensions.
principal_axes: true
# The initial step size σ of CMA-ES, as a fraction of the new population's standard deviation.
first_step: 0.78
# Whether CMA-ES learns a full covariance matrix. If false, or above 100 dimensions, it learns only
# each coordinate's scale.
correlations: true
