# Raises the conductance of edges that point along a tip's flow. All edges between tips decay (Eq.
# 2-5).
_target_: myco_lab.components.plasticity.AlignmentPlasticity
# The rate η: an aligned edge's conductance is multiplied by 1 + η × the cosine of its angle to the
# flow.
reinforcement: 0.05
# The fraction δ of its conductance that an edge loses, twice in each iteration: once for each end.
decay: 0.02
# An edge counts as aligned if that cosine exceeds this threshold, τ_align.
alignment: 0.3
# The lowest conductance, g_min.
min_conductance: 0.1
# The highest conductance, g_max.
max_conductance: 5.0
# A flow or an edge that is shorter than this, τ_0, counts as having no direction.
tolerance: 1.0e-10
