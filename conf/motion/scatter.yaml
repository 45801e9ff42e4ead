# Draws the tips anew in every iteration, to look for further minima. In a community that has no
# anchor, some tips follow the flow instead.
_target_: myco_lab.components.niching.growth.ScatterMotion
# The probability that such a tip follows the flow. It plays no part with `flow=off`.
follow: 0.5
# The fraction of the tips that is drawn near the optima found so far, and not anywhere in the box.
nearby: 0.5
