# Latin hypercube sampling: puts one tip in each of N equal slices of every coordinate.
_target_: myco_lab.components.init.LatinHypercubeInit
