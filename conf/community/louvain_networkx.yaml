# The Louvain method of networkx, which the paper ran. Slow.
_target_: myco_lab.components.community.libraries.NetworkxLouvain
# The resolution of modularity. A higher one gives more and smaller communities.
resolution: 1.0
# The seed of the method's own random choices. Every iteration starts from it anew.
seed: 42
