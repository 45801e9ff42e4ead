# Ridge-Oriented Injection (Eq. 14-17). From the midpoint of two anchors whose values differ, it
# steps downhill at right angles to the line between them. The new point replaces the worst tip if
# it is better. This costs 2·D + 2 evaluations.
_target_: myco_lab.components.roi.RidgeRoi
# The threshold τ_roi. The two anchors' values must differ by more than this fraction of the range
# of all anchors' values.
threshold: 0.05
# The ε of Eq. 14, which is added to that range before dividing by it.
epsilon: 1.0e-06
# The step size α_roi, which is the longest step from the midpoint.
correction: 0.1
# The step h of the central differences, as a fraction of the value's magnitude at the midpoint, or
# of 1 if that is larger.
probe_step: 1.0e-05
# If the gradient or the line between the anchors is shorter than this, τ_deg, the midpoint itself
# is used.
tolerance: 1.0e-09
