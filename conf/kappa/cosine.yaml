# Takes κ from `start` to `end` along half a cosine wave, which is slowest at both ends.
_target_: myco_lab.components.kappa.CosineKappa
# The steepness at the start of the run, κ_max. The higher it is, the more a tip's flow favours
# better neighbours over worse ones.
start: 20.0
# The steepness at the end of the budget, κ_min.
end: 3.0
