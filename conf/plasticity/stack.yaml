# Applies several rules in turn, each to the conductances that the one before has set.
_target_: myco_lab.components.stacks.PlasticityStack
_recursive_: false
# The options to apply, in order.
parts: ['on']
