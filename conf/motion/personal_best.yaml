# As `motion=inertial`, with a further random pull toward the best point that the tip itself has
# visited.
_target_: myco_lab.components.motion.inertial.PersonalBestMotion
# The inertia weight w: the fraction of its velocity that a tip keeps.
inertia: 0.73
# The weight c_exp of the random pull toward the incumbent.
best_pull: 1.49
# The weight c_flow of the flow.
flow_pull: 1.49
# The weight of the pull toward the tip's own best point. At 1.49, the three pulls together
# overshoot.
personal_pull: 0.9
