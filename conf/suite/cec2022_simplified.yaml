# What the paper ran: simpler functions on CEC 2022's data. Results on them can be compared with the
# paper's, but not with those on the official suite.
_target_: myco_lab.problems.cec2022_simplified.Cec2022Simplified
