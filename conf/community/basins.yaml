# Nearest-better clustering (Preuss, 2010). Each node follows its heaviest edge to a better node,
# and those that end at the same node form a community.
_target_: myco_lab.components.community.basins.Basins
