# COCO's 24 noiseless functions on [-5, 5]^D. Runs take the instances in turn.
_target_: myco_lab.problems.bbob.Bbob
# The instances that a function's runs take in turn: run 1 has the first, run 2 the second.
instances: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
