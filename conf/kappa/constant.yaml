# Keeps κ constant, as the paper's released code does.
_target_: myco_lab.components.kappa.ConstantKappa
# The steepness κ. The higher it is, the more a tip's flow favours better neighbours over worse
# ones.
value: 10.0
