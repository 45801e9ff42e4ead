# A static penalty: the objective, plus `weight` × the sum of the violations, each raised to
# `power`.
_target_: myco_lab.components.feasibility.StaticPenalty
# The factor by which the penalty is multiplied.
weight: 1000000.0
# The exponent of each violation: 1 for a linear penalty, 2 for a quadratic one.
power: 1.0
