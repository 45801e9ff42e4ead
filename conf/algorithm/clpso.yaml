# Comprehensive learning particle swarm (Liang, Qin, Suganthan and Baskar, 2006).
_target_: myco_lab.baselines.clpso.Clpso
# The number of particles.
population_size: 50
# The weight c of the pull toward a particle's exemplars.
acceleration: 1.49445
# The inertia weight at the start of the run.
inertia_start: 0.9
# The inertia weight at the end of the run. It changes linearly in between.
inertia_end: 0.2
# The generations without improvement after which a particle draws new exemplars. The article has 7,
# and its authors' code 5.
refresh_gap: 5
# The first particle's probability of learning a coordinate from another particle. The article has
# 0.05, and its authors' code 0.
learning_first: 0.0
# The same probability for the last particle. Those between lie on an exponential curve.
learning_last: 0.5
# The limit on each component of the velocity, as a fraction of the box's side.
max_speed: 0.2
