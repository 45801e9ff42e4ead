"""Fits the four rates of a Lotka-Volterra model to noisy counts of prey and predators.

The misfit has many local minima, since a wrong period can line up with the data for a while.

    python examples/predator_prey.py
    python run.py +experiment=examples/predator_prey.yaml
"""

import numpy as np
from scipy.integrate import odeint

TRUE_RATES = (0.55, 0.028, 0.8, 0.024)  # prey's births, predation, predators' deaths, conversion
BOUNDS = [(0.1, 3.0), (0.005, 0.1), (0.1, 3.0), (0.005, 0.1)]
FIRST_COUNTS = (30.0, 4.0)
YEARS = np.arange(21.0)


def log_counts(rates):
    """The model's counts in each year, as logarithms, which keeps them positive."""
    births, predation, deaths, conversion = rates

    def growth(logs, _):
        prey, predators = np.exp(logs)
        return births - predation * predators, conversion * prey - deaths

    return odeint(growth, np.log(FIRST_COUNTS), YEARS, rtol=1e-6, atol=1e-6)


# Simulated, with 10% noise, so that the right answer is known.
OBSERVED = log_counts(TRUE_RATES) + np.random.default_rng(0).normal(0, 0.1, (len(YEARS), 2))


def misfit(rates):
    return np.mean((log_counts(rates) - OBSERVED) ** 2)


if __name__ == "__main__":
    import myco_lab

    result = myco_lab.minimize(misfit, BOUNDS, budget=3000, progress=True)
    print(f"fitted rates {result.x.round(4)}, misfit {result.fun:.4f}")
    print(f"true rates   {np.array(TRUE_RATES)}, misfit {misfit(TRUE_RATES):.4f}")
