# Maximises weighted modularity by the Louvain method, compiled.
_target_: myco_lab.components.community.louvain.Louvain
# The resolution of modularity. A higher one gives more and smaller communities.
resolution: 1.0
# The seed of the method's own random choices. Every iteration starts from it anew.
seed: 42
