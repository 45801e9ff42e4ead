# As `roi=on`, but tries the anchors' midpoint itself. It needs no gradient, and costs one
# evaluation.
_target_: myco_lab.components.roi.MidpointRoi
# The threshold τ_roi. The two anchors' values must differ by more than this fraction of the range
# of all anchors' values.
threshold: 0.05
# The ε of Eq. 14, which is added to that range before dividing by it.
epsilon: 1.0e-06
