# Adds a normal random vector to the velocity of each tip that has few neighbours.
_target_: myco_lab.components.kick.GaussianKick
# The kick's standard deviation, as a fraction of the fusion radius r_fuse.
scale: 0.05
# A tip is kicked if it has at most this many neighbours in the graph.
max_degree: 1
