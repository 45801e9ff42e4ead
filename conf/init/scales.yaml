# Draws half of the tips uniformly. The others use a log scale in each coordinate that has a bound
# at or near 0.
_target_: myco_lab.components.multistart.init.TwoScales
# The most orders of magnitude that the log scale spans.
decades: 9.0
