# Splits a community into single nodes if it is too small or has too few edges.
_target_: myco_lab.components.community_filter.SizeAndDensityFilter
# The fewest nodes that a community must have, n_min.
min_size: 3
# The least fraction of a community's pairs of nodes that must be joined by an edge, ρ_min.
min_density: 0.3
