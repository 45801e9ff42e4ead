# Pulls each tip toward a weighted mean of its neighbours. Heavy edges, better neighbours and those
# of its own community count most (Eq. 7-9).
_target_: myco_lab.components.flow.GatedFlow
# The weight λ_intra of a neighbour in the tip's own community.
intra: 1.0
# The weight λ_inter of a neighbour in another community.
inter: 0.3
