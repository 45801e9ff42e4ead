# Moves the tips as a particle swarm does: by inertia, a random pull toward the incumbent, and the
# flow (Eq. 12).
_target_: myco_lab.components.motion.inertial.InertialMotion
# The inertia weight w: the fraction of its velocity that a tip keeps.
inertia: 0.73
# The weight c_exp of the random pull toward the incumbent.
best_pull: 1.49
# The weight c_flow of the flow.
flow_pull: 1.49
