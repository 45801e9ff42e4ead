# Shrinks each population as `restart=portfolio` has planned. Under another restart rule it keeps
# every tip.
_target_: myco_lab.components.portfolio.planned.PlannedPopulation
