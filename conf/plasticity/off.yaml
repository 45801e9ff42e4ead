# Leaves every edge at `initial_conductance`.
_target_: myco_lab.components.plasticity.NoPlasticity
