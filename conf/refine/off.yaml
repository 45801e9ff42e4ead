# Runs no local search.
_target_: myco_lab.components.refine.mutations.NoRefinement
