# @package _global_
# "Myco (Louvain)" in the paper's released code. Plasticity is off, and the test that triggers
# Ridge-Oriented Injection is reversed too.
defaults:
  - override /kappa: constant
  - override /community_filter: "off"
  - override /kick: "off"
  - override /plasticity: "off"
  - override /roi: reversed

potential:
  epsilon: 1.0e-10
roi:
  epsilon: 1.0e-10
