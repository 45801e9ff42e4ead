# Spaces the nodes evenly from 0 to 1 by rank, with ties averaged, so that one outlier cannot make
# all others look alike.
_target_: myco_lab.components.potential.RankPotential
