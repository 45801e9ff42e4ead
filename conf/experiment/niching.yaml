# @package _global_
# How many of the global minima does `preset=niching` find?
defaults:
  - override /suite: cec2013_niching

trace: false
sweep:
  - {preset: niching, runs: 20}
  - {algorithm: [lbfgsb, de_nrand], runs: 1}
