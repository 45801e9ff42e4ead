# @package _global_
# Our variant for real problems, with or without constraints, and the one to choose if you just want
# a minimum; see docs/explanation/practical.md.
defaults:
  - override /init: scales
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
  parts:
    - multistart
    - {name: coordinates, with_constraints: false}
    - {name: bfgs, with_constraints: false}
restart:
  descents: 3.0
  first_patience: 200.0
  scout: 0.0
motion:
  elite: 0.2
  own_leader: 0.0
  other_leaders: 0.0
  flow_turn: 0.0
  archive_ratio: 0.5
