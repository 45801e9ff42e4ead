# Maximises weighted modularity by the Leiden method (igraph).
_target_: myco_lab.components.community.libraries.Leiden
# The resolution of modularity. A higher one gives more and smaller communities.
resolution: 1.0
# The seed of the method's own random choices. Every iteration starts from it anew.
seed: 42
# The number of passes of the Leiden method over each graph.
iterations: 2
