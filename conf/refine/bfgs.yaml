# A local search from the incumbent by limited-memory BFGS, beside the population. It ends when it
# converges, or when the population has overtaken it three times.
_target_: myco_lab.components.refine.bfgs.PacedBfgs
# The evaluations that the search may spend for each one that the population spends.
pace: 1.8
# After a population's k-th local search, the next waits for that search's cost times this to the
# power k.
rest: 2.0
# Whether it also runs on a problem with constraints, where it stalls at the first one that it
# meets.
with_constraints: true
