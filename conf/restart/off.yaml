# Never restarts: one population spends the whole budget.
_target_: myco_lab.components.restart.NoRestart
