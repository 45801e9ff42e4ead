# NL-SHADE-RSP (Stanovov, Akhmedova and Semenkin, 2021), from minionpy.
_target_: myco_lab.baselines.minion.NlShadeRsp
# The initial population. Null means 30·D.
population_size: null
# The number of entries H in the success history of F and CR.
memory_size: 100
# The size of the archive of replaced parents, as a multiple of the population.
archive_ratio: 2.6
