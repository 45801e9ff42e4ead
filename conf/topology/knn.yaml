# Joins each node to its k nearest, which keeps the graph sparse.
_target_: myco_lab.components.topology.NearestNeighbourTopology
# The number of nearest nodes that each node is joined to.
k: 5
