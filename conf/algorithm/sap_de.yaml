# A reconstruction of SAP-DE, which evolves its own rates and size (Teo, 2006).
_target_: myco_lab.baselines.sap_de.SapDe
# The initial population. Null means 10·D.
population_size: null
# The scale factor F of the difference vector.
scale: 1.0
