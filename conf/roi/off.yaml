# Injects no point.
_target_: myco_lab.components.roi.NoRoi
