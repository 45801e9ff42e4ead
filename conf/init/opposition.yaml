# Evaluates N uniform points and their mirror images about the centre, and keeps the better half.
_target_: myco_lab.components.init.OppositionInit
