# Applies several refinements in turn, each to the tips where the one before has left them.
_target_: myco_lab.components.stacks.RefineStack
_recursive_: false
# The options to apply, in order.
parts: []
