# Gives no pull toward neighbours. In the paper's algorithm, the graph then acts only through the
# kick.
_target_: myco_lab.components.flow.NoFlow
