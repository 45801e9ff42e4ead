# Applies several rules of motion in turn, each to the velocities that the one before has given.
_target_: myco_lab.components.stacks.MotionStack
_recursive_: false
# The options to apply, in order.
parts: [inertial]
