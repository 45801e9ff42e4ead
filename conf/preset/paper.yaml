# Algorithm 1 as printed: every slot at its default.
{}
