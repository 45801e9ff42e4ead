# Keeps an anchor at every minimum found so far, as reported by `refine=minima` or your own
# component.
_target_: myco_lab.components.niching.growth.MinimaAnchors
