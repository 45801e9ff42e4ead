# @package _global_
# Our variant for benchmarks with bounds only, at any budget. It uses no graph; see
# docs/explanation/versatile.md.
defaults:
  - override /kappa: constant
  - override /selection: greedy
  - override /restart: portfolio
  - override /population: planned
  - override /anchors: "off"
  - override /topology: none
  - override /community: none
  - override /community_filter: "off"
  - override /flow: "off"
  - override /plasticity: "off"
  - override /refine: stack
  - override /kick: "off"
  - override /motion: planned
  - override /boundary: halfway
  - override /roi: "off"

n_tips: 8
refine:
  parts: [coordinates, bfgs]
motion:
  elite: 0.2
  own_leader: 0.0
  other_leaders: 0.0
  flow_turn: 0.0
  archive_ratio: 0.5
