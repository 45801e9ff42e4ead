# "Myco (Louvain)" in the released code: plasticity is off, and ROI's test is reversed too.
kappa: constant
community_filter: off
kick: off
plasticity: off
roi: reversed
potential.epsilon: 1.0e-10
roi.epsilon: 1.0e-10
