# Raises an edge's conductance when a tip has improved by a step toward the edge's other end. All
# edges between tips decay.
_target_: myco_lab.components.plasticity.EarnedPlasticity
# The conductance is multiplied by 1 + this for each end that has improved in this way.
reinforcement: 0.2
# The fraction of its conductance that an edge loses in each iteration.
decay: 0.02
# The lowest conductance, g_min.
min_conductance: 0.1
# The highest conductance, g_max.
max_conductance: 5.0
