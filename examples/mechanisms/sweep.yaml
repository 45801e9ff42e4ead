# What does each mechanism of the gallery add to the paper's algorithm? See docs/how-to/mechanisms.md.
budget: 20000
runs: 15
trace: false
plugins:
  - annealing.py
  - chaotic.py
  - dissipative.py
  - infomap.py
  - jde.py
  - levy_flight.py
  - migration.py
  - small_world.py
  - sqp.py
  - surrogate.py
sweep:
  - init: [uniform, chaotic]
  - selection: annealing
  - topology: small_world
  - community: infomap
  - refine: [levy_flight, migration, sqp]
  - kick: {name: stack, parts: [[isolated, dissipative]]}
  - motion: {name: stack, parts: [[inertial, surrogate]]}
  - motion: jde
    selection: greedy
