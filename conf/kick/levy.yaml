# Adds a heavy-tailed Lévy step, drawn by Mantegna's method, to the velocity of each tip that has
# few neighbours.
_target_: myco_lab.components.kick.LevyKick
# The kick's scale, as a fraction of the fusion radius r_fuse.
scale: 0.05
# A tip is kicked if it has at most this many neighbours in the graph.
max_degree: 1
# The Lévy index β. A lower one gives more long jumps.
stability: 1.5
