# Keeps the best incumbents so far, and evaluates them again at every iteration.
_target_: myco_lab.components.anchors.ReevaluatedAnchors
# The most anchors that are kept, K_max.
capacity: 10
# The incumbent becomes an anchor only if it is further than this from every anchor.
min_distance: 1.0e-06
