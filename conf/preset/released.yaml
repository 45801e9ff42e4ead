# "Myco (Plasticity)" in the released code, which gave the paper's main tables.
kappa: constant
community_filter: off
kick: off
potential.epsilon: 1.0e-10
roi.epsilon: 1.0e-10
