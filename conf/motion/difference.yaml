# Adaptive differential evolution. A tip steps toward a good tip, its guide, and along the
# difference of two others, with F and CR learnt from success. It is meant for `selection=greedy`.
_target_: myco_lab.components.motion.difference.DifferenceMotion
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
