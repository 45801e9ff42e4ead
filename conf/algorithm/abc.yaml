# Artificial bee colony (Karaboga, 2005), from minionpy.
_target_: myco_lab.baselines.minion.BeeColony
# The number of bees, which must be even: each food source has one employed bee and one onlooker.
population_size: 50
# The failed trials after which a food source is abandoned. Null means food sources × D.
limit: null
