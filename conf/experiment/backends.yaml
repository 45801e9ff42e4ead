# @package _global_
# Does the paper's "Myco (Greedy)" fail because of its community method, or because it lacks
# Ridge-Oriented Injection? Does the graph help at all?
defaults:
  - override /suite: cec2022_simplified

dims: [10]
runs: 30
trace: false
sweep:
  - community: [louvain, greedy, greedy_weighted, leiden, none]
    roi: [on, off]
  - flow: off
  - roi: midpoint
