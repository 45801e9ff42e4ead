# Joins nodes that lie within `fusion_radius` of each other.
_target_: myco_lab.components.topology.RadiusTopology
