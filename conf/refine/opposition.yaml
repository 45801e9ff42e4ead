# Now and then tries every tip's mirror image in the smallest box around the population.
_target_: myco_lab.components.refine.mutations.OppositionJump
# The probability that an iteration does so.
rate: 0.3
