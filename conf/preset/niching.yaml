# @package _global_
# Finds every minimum, and is what `myco_lab.find_optima` runs; see docs/explanation/niching.md.
defaults:
  - override /anchors: minima
  - override /topology: valleys
  - override /community: basins
  - override /community_filter: "off"
  - override /flow: "off"
  - override /plasticity: "off"
  - override /refine: minima
  - override /kick: "off"
  - override /motion: scatter
  - override /roi: "off"

n_tips: 64
