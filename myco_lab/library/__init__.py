"""Optimisation from Python: `minimize` and the ask/tell form. Nothing here touches Hydra."""
