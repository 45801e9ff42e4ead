# L-SRTDE (Stanovov and Semenkin, 2024), from minionpy.
_target_: myco_lab.baselines.minion.LSrtde
# The initial population. Null means 20·D.
population_size: null
# The number of entries in the success history of CR.
memory_size: 5
# The success rate that is assumed at the start. The success rate sets the mean of F.
initial_success_rate: 0.5
