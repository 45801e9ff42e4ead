# SciPy's L-BFGS-B on forward differences, from one random start after another. It reports every
# global minimum that it finds.
_target_: myco_lab.baselines.niching.RestartedLbfgsb
# Points up to this much above the best value are reported as optima. 0.1 is the coarsest accuracy
# of `cec2013_niching`.
tolerance: 0.1
# A point this close to a better one is not reported. It is a fraction of the box's side.
radius: 0.002
# A local search ends when a step's relative gain falls below this. SciPy's 2e-9 stops short of an
# error of 1e-5 in narrow basins.
ftol: 1.0e-11
