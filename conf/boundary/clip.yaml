# Stops a tip at the bound that it crosses, and leaves its velocity as it is.
_target_: myco_lab.components.boundary.ClipBoundary
