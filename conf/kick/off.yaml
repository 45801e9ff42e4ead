# Gives no kick, as the paper's released code does.
_target_: myco_lab.components.kick.NoKick
