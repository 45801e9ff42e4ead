# @package _global_
# "Myco (Greedy)": the released code's script for comparing community methods, with its default
# flags. It has greedy communities, and no Ridge-Oriented Injection.
defaults:
  - override /community: greedy
  - override /roi: "off"

potential:
  epsilon: 1.0e-10
roi:
  epsilon: 1.0e-10
