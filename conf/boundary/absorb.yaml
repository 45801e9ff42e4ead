# Stops a tip at the bound that it crosses, and sets that component of its velocity to 0.
_target_: myco_lab.components.boundary.AbsorbBoundary
