# Applies several filters in turn, each to the communities that the one before has left.
_target_: myco_lab.components.stacks.FilterStack
_recursive_: false
# The options to apply, in order.
parts: ['on']
