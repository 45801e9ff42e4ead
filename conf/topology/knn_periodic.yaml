# As `topology=knn`, but finds the neighbours only now and then. In between, it updates the edges'
# weights.
_target_: myco_lab.components.topology.PeriodicNeighbourTopology
# The number of nearest nodes that each node is joined to.
k: 5
# The iterations between searches for the neighbours. Renumbering the tips causes one too.
period: 10
