# Applies several kicks in turn, each to the velocities that the one before has given.
_target_: myco_lab.components.stacks.KickStack
_recursive_: false
# The options to apply, in order.
parts: [isolated]
