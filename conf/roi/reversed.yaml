# As `roi=on`, but for two anchors whose values are alike, as in the released code's "Myco
# (Louvain)".
_target_: myco_lab.components.roi.ReversedRoi
# The threshold τ_roi. The two anchors' values must differ by less than this fraction of the range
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
