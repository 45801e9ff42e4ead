# SciPy's shgo, on one scrambled Sobol sample after another. It reports every global minimum that it
# finds. It takes up to five dimensions and is slow, so `algorithm=glob(*)` leaves it out.
_target_: myco_lab.baselines.niching.RestartedShgo
# Points up to this much above the best value are reported as optima. 0.1 is the coarsest accuracy
# of `cec2013_niching`.
tolerance: 0.1
# A point this close to a better one is not reported. It is a fraction of the box's side.
radius: 0.002
# The number of points in each Sobol sample.
samples: 64
