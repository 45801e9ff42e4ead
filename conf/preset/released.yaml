# @package _global_
# "Myco (Plasticity)" in the paper's released code, which gave the paper's main tables.
defaults:
  - override /kappa: constant
  - override /community_filter: "off"
  - override /kick: "off"

potential:
  epsilon: 1.0e-10
roi:
  epsilon: 1.0e-10
