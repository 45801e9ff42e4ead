# Stops a tip halfway between its old position and the bound that it crosses, as JADE does.
_target_: myco_lab.components.boundary.HalfwayBoundary
