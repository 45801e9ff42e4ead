# The 20 functions of CEC 2013's niching competition, with 1 to 216 global minima. A run is scored
# by the fraction of them that it finds.
_target_: myco_lab.problems.cec2013_niching.Cec2013Niching
