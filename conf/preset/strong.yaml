# @package _global_
# Our adaptive differential evolution on the graph, tuned by `myco-lab tune` on CEC 2017 and BBOB;
# see experiments/strong/README.md.
defaults:
  - override /kappa: constant
  - override /selection: greedy
  - override /restart: regrow
  - override /population: foraging
  - override /anchors: "off"
  - override /topology: knn_periodic
  - override /community: basins
  - override /community_filter: "off"
  - override /plasticity: earned
  - override /kick: "off"
  - override /motion: difference
  - override /boundary: halfway
  - override /roi: "off"

n_tips: 73
restart:
  patience: 300
  size: 0.368
  first_lifetime: 4500.0
population:
  min_tips: 10
  curvature: 1.2
  first_span: 4000.0
  moved_share: 0.0701
potential:
  epsilon: 0.0
motion:
  elite: 0.269
  own_leader: 0.22
  other_leaders: 0.797
  flow_turn: 0.106
