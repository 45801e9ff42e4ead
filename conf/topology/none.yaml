# Joins no nodes. This saves time in a variant that does not use the graph.
_target_: myco_lab.components.topology.NoTopology
