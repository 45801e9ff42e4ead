# An augmented Lagrangian. It learns a multiplier and a penalty weight for each constraint, from the
# point with the lowest penalised value so far.
_target_: myco_lab.components.lagrangian.AugmentedLagrangian
# The number of times in a run, evenly spaced, that the multipliers and weights are updated.
updates: 100
# The factor by which a constraint's weight grows if its violation has not halved since the last
# update.
growth: 1.2
