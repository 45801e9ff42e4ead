# Mycelial Search (Dehshibi, 2026). Each of its steps is a slot, whose option you can choose.
_target_: myco_lab.core.myco.Myco
n_tips: ${n_tips}
fusion_radius: ${fusion_radius}
initial_conductance: ${initial_conductance}
edge_epsilon: ${edge_epsilon}

# The slots, so that `instantiate` builds the whole variant
init: ${init}
kappa: ${kappa}
selection: ${selection}
restart: ${restart}
population: ${population}
anchors: ${anchors}
potential: ${potential}
topology: ${topology}
community: ${community}
community_filter: ${community_filter}
flow: ${flow}
plasticity: ${plasticity}
refine: ${refine}
kick: ${kick}
motion: ${motion}
boundary: ${boundary}
roi: ${roi}
