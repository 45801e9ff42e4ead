# Adds a uniform random vector to the velocity of each tip that has few neighbours (Eq. 11).
_target_: myco_lab.components.kick.UniformKick
# The largest kick in each coordinate (δ of Eq. 11), as a fraction of the fusion radius r_fuse.
scale: 0.05
# A tip is kicked if it has at most this many neighbours in the graph.
max_degree: 1
