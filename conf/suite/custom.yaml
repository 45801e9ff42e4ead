# Your own objective, as a suite of one function.
_target_: myco_lab.problems.custom.CustomSuite
# The function to minimise, as `file.py:function` or `module:function`.
objective: ''
# One pair `[low,high]` for all coordinates, with `dims`; or a list with a pair for each.
bounds: []
# The lowest value, if you know it. Results are then errors, and a run stops within 1e-8 of it. With
# null, they are values.
optimum: null
# Whether the function takes n points as an array (n, D), and returns n values.
batch: false
# For a noisy objective, the name of a function in its file that gives the value without noise.
# Results are judged by that.
noise_free: ''
# For a noisy objective without `noise_free`, the number of fresh evaluations whose mean judges a
# result. They are outside the budget, and 0 means none.
repeats: 0
# The name of a variable in the objective's file that holds a SciPy constraint, or a list of them.
constraints: ''
# The absolute tolerance within which an equality holds. Null means 1e-4.
equality_tolerance: null
# Whether a coordinate takes only whole numbers: one value for all, or a list with one for each.
integrality: false
# Whether a coordinate is searched on a log scale: one value for all, or a list with one for each.
log_scale: false
