# Scales the nodes' values linearly, from 0 for the worst to 1 for the best (Eq. 6).
_target_: myco_lab.components.potential.MinMaxPotential
# The ε of Eq. 6, which is added to the range of the values before dividing by it.
epsilon: 1.0e-06
