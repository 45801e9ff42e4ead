# The parameters of Mycelial Search that belong to no slot.

# The population size N. Each individual is called a tip.
n_tips: 30
# The distance r_fuse within which `topology=radius` joins nodes, as a fraction of the box's
# diagonal. It also scales the kick.
fusion_radius: 0.1
# The conductance g with which an edge between two tips starts.
initial_conductance: 1.0
# The ε of Eq. 1, by which an edge's weight is its conductance / (its length + ε).
edge_epsilon: 1.0e-06
