# Does ROI earn its evaluations on a real fit, and how does Myco compare with JADE?
suite: custom
objective: predator_prey.py:misfit
bounds: [[0.1, 3.0], [0.005, 0.1], [0.1, 3.0], [0.005, 0.1]]
budget: 3000
runs: 10
sweep:
  - roi: [on, off]
  - algorithm: jade
