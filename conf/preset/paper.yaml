# @package _global_
# Mycelial Search as its paper prints it (Algorithm 1): every slot at its default.
defaults: []
