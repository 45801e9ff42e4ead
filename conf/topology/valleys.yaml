# Joins each tip to its nearest better node in the same valley: no point that is tried between the
# two may be worse than the tip.
_target_: myco_lab.components.niching.valleys.ValleyTopology
# The number of nearest better nodes to try.
k: 3
# The most of those that a tip is joined to.
cords: 1
# The evaluations on the line to each, which look for a hill. 0 skips the test.
probes: 2
