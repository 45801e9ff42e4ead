# Reflects a tip at the bound that it crosses, which reverses that component of its velocity.
_target_: myco_lab.components.boundary.ReflectBoundary
