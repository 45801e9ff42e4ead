# Keeps the best incumbents so far with their values, at no cost.
_target_: myco_lab.components.anchors.CachedAnchors
# The most anchors that are kept, K_max.
capacity: 10
# The incumbent becomes an anchor only if it is further than this from every anchor.
min_distance: 1.0e-06
