# Lets each node take the label with the most weight among its neighbours (igraph).
_target_: myco_lab.components.community.libraries.LabelPropagation
# The seed of the method's own random choices. Every iteration starts from it anew.
seed: 42
