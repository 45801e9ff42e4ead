"""The written baselines as their equations read: plain Python, one evaluation at a time.

They share nothing with the package but the order of their random draws. Each calls `f` on one
point after another, until `f` raises.
"""

import itertools
import math

import numpy as np
from scipy.stats import cauchy

LOW, HIGH = -100.0, 100.0


def clip(x):
    return np.clip(x, LOW, HIGH)


def pick(rng, n):
    return math.floor(n * rng.random())


def pick_other(rng, n, *excluded):
    return [k for k in range(n) if k not in excluded][pick(rng, n - len(excluded))]


class Row:
    """A member's own uniform numbers, handed out in order."""

    def __init__(self, numbers):
        self.numbers = iter(numbers)

    def random(self, count=None):
        return next(self.numbers) if count is None else np.fromiter(self.numbers, float, count)

    def uniform(self, low, high):
        return low + (high - low) * self.random()


def rows(rng, count, width):
    return [Row(numbers) for numbers in rng.random((count, width))]


def gwo(f, x, budget, rng, a_start=2):
    n, dim = x.shape
    last = math.ceil(budget / n)
    alpha = beta = delta = np.zeros(dim)
    f_alpha = f_beta = f_delta = math.inf
    for t in range(last):
        x = clip(x)
        for wolf in x.copy():
            value = f(wolf)
            if value < f_alpha:
                alpha, f_alpha = wolf, value
            elif f_alpha < value < f_beta:
                beta, f_beta = wolf, value
            elif value > f_alpha and f_beta < value < f_delta:
                delta, f_delta = wolf, value
        a = a_start * (1 - t / last)
        for i, j in np.ndindex(n, dim):
            x[i, j] = np.mean(
                [
                    p[j] - rng.uniform(-a, a) * abs(rng.uniform(0, 2) * p[j] - x[i, j])
                    for p in (alpha, beta, delta)
                ]
            )


def woa(f, x, budget, rng, a_start=2, spiral_shape=1):
    n, dim = x.shape
    last, seen = math.ceil(budget / n), []
    for t in range(last):
        x = clip(x)
        seen += [(f(whale), whale) for whale in x.copy()]
        g = min(seen, key=lambda pair: pair[0])[1]
        a = a_start * (1 - t / last)
        for i, row in enumerate(rows(rng, n, 4 + dim)):
            big_a, c, ell = row.uniform(-a, a), row.uniform(0, 2), row.uniform(-1 - t / last, 1)
            if row.random() >= 0.5:
                x[i] = g + abs(g - x[i]) * math.exp(spiral_shape * ell) * math.cos(math.tau * ell)
            elif abs(big_a) < 1:
                x[i] = g - big_a * abs(c * g - x[i])
            else:
                other = np.array([x[pick(row, n), j] for j in range(dim)])
                x[i] = other - big_a * abs(c * other - x[i])


def sma(f, x, budget, rng, restart_probability=0.03):
    n, dim = x.shape
    last, seen = math.ceil(budget / n), []
    for t in range(1, last + 1):
        x = clip(x)
        values = np.array([f(member) for member in x])
        seen += zip(values, x.copy(), strict=True)
        f_g, g = min(seen, key=lambda pair: pair[0])
        q = np.log10(1 + (values - values.min()) / (np.ptp(values) or 1))
        better_half = sorted(range(n), key=lambda i: values[i])[: n // 2]
        b = 1 - t / last
        a = math.atanh(b)
        for i, row in enumerate(rows(rng, n, 2 + 5 * dim)):
            if row.random() < restart_probability:
                x[i] = LOW + row.random() * (HIGH - LOW)
                continue
            for j in range(dim):
                if row.random() < math.tanh(abs(values[i] - f_g)):
                    w = 1 + row.random() * q[i] if i in better_half else 1 - row.random() * q[i]
                    x_a, x_b = x[pick(row, n), j], x[pick(row, n), j]
                    x[i, j] = g[j] + row.uniform(-a, a) * (w * x_a - x_b)
                else:
                    x[i, j] *= row.uniform(-b, b)


def mgo(
    f, x, budget, rng, steady_wind_probability=0.8, mask_probability=0.1, generations_per_move=9
):
    n, dim = x.shape
    records = [[(f(member), member)] for member in x]
    f_g, g = min((record[0] for record in records), key=lambda pair: pair[0])
    for generation in itertools.count(1):
        e = 1 - generation * n / budget
        axes, crowd = rng.permutation(dim)[: max(1, dim // 4)], x
        for d in axes:
            above = crowd[:, d] > g[d]
            crowd = crowd[above] if above.sum() >= len(crowd) / 2 else crowd[~above]
        w, beta = g - crowd.mean(axis=0), len(crowd) / n
        r1, r2, r3 = rng.random((dim, 3)).T
        s1 = 2 * e * (r1 - 0.5)
        s2 = 0.2 * e * (r2 - 0.5) * (1 + e / 2 * (1 + math.tanh(beta * math.sqrt(1 - beta**2))))
        s3, mask = 0.1 * e * (rng.random() - 0.5), r3 < mask_probability
        for i in range(n):
            y = x[i] + (s1 if rng.random() < steady_wind_probability else s2) * w
            r = rng.random()
            if r < 0.4:
                y[axes[0]] = g[axes[0]] + s3 * w[axes[0]]
            elif r < 0.8:
                y[mask] = g[mask]
            y = clip(y)
            value = f(y)
            records[i].append((value, y))
            if value < f_g:
                f_g, g = value, y
        if generation % generations_per_move == 0:
            records = [[min(record, key=lambda pair: pair[0])] for record in records]
            x = np.array([record[0][1] for record in records])


def clpso(
    f, x, budget, rng, acceleration=1.49445, inertia_start=0.9, inertia_end=0.2, refresh_gap=5,
    learning_first=0, learning_last=0.5, max_speed=0.2,
):  # fmt: skip
    n, dim = x.shape
    last, limit = math.ceil(budget / n), max_speed * (HIGH - LOW)
    p, f_p, v = x.copy(), [f(particle) for particle in x], rng.uniform(-limit, limit, (n, dim))

    def draw_tournaments(i, row):
        ramp = (math.exp(5 * i / (n - 1)) - 1) / (math.exp(5) - 1)
        chance = learning_first + (learning_last - learning_first) * ramp
        pairs = {j: (pick(row, n), pick(row, n)) for j in range(dim) if row.random() < chance}
        return pairs or {pick(row, dim): (pick(row, n), pick(row, n))}

    def winners(i, pairs):
        return [min(pairs.get(j, (i,))[::-1], key=f_p.__getitem__) for j in range(dim)]

    lottery, failures = rows(rng, n, 3 * dim + 3), [0] * n
    exemplars = [winners(i, draw_tournaments(i, lottery[i])) for i in range(n)]
    for t in itertools.count(2):
        inertia = inertia_start - (inertia_start - inertia_end) * min(t, last) / last
        for i, row in enumerate(rows(rng, n, 3 * dim + 3)):
            if failures[i] >= refresh_gap:
                exemplars[i], failures[i] = winners(i, draw_tournaments(i, row)), 0
            pull = acceleration * rng.random(dim) * (p[exemplars[i], range(dim)] - x[i])
            v[i] = np.clip(inertia * v[i] + pull, -limit, limit)
            x[i] += v[i]
            if (x[i] == clip(x[i])).all():
                if (value := f(x[i])) < f_p[i]:
                    p[i], f_p[i] = x[i], value
                else:
                    failures[i] += 1


def ga(
    f, x, budget, rng, crossover_probability=0.95, mutation_probability=0.025,
    parent_tournament=0.2, survivor_tournament=0.1,
):  # fmt: skip
    n, dim = x.shape
    members = [(f(member), member) for member in x]
    suitors, defenders = int(parent_tournament * n), int(survivor_tournament * n)

    def sample(deck, count, row):
        for k in range(count):
            other = k + pick(row, n - k)
            deck[k], deck[other] = deck[other], deck[k]
        return deck[:count]

    while True:
        children, deck = [], members.copy()
        for row in rows(rng, n // 2, suitors + 1 + 5 * dim):
            ranked = sorted(sample(deck, suitors, row), key=lambda pair: pair[0])
            one, two = ranked[0][1].copy(), ranked[1][1].copy()
            crossed = row.random() < crossover_probability
            for j in range(dim):
                if crossed and row.random() < 0.5:
                    one[j], two[j] = two[j], one[j]
                for child in (one, two):
                    if row.random() < mutation_probability:
                        child[j] = row.uniform(LOW, HIGH)
            children += [(f(one), one), (f(two), two)]
        deck, members = members.copy(), []
        for child, row in zip(children, rows(rng, n, defenders), strict=True):
            worst = max(sample(deck, defenders, row), key=lambda pair: pair[0])
            members.append(child if child[0] < worst[0] else worst)


def jade(f, x, budget, rng, elite_share=0.05, adaptation_rate=0.1, archive_ratio=1):
    n, dim = x.shape
    values, archive, mean_f, mean_cr, c = [f(member) for member in x], [], 0.5, 0.5, adaptation_rate
    while True:
        elite = sorted(range(n), key=values.__getitem__)[: math.floor(elite_share * n + 0.5) or 1]
        pool, won_f, won_cr = [*x.copy(), *archive], [], []
        positive = cauchy.sf(0, mean_f, 0.1)
        lottery, normals = rows(rng, n, 5 + dim), rng.standard_normal(n)
        for i, row in enumerate(lottery):
            cr = np.clip(mean_cr + 0.1 * normals[i], 0, 1)
            scale = min(1, cauchy.isf(row.random() * positive, mean_f, 0.1))
            p, a = elite[pick(row, len(elite))], pick_other(row, n, i)
            z = pool[pick_other(row, len(pool), i, a)]
            v = x[i] + scale * (pool[p] - x[i]) + scale * (pool[a] - z)
            v = np.where(v < LOW, (x[i] + LOW) / 2, np.where(v > HIGH, (x[i] + HIGH) / 2, v))
            forced = np.arange(dim) == pick(row, dim)
            trial = np.where(forced | (row.random(dim) < cr), v, x[i])
            if (value := f(trial)) < values[i]:
                archive.append(pool[i])
                x[i], values[i] = trial, value
                won_f.append(scale)
                won_cr.append(cr)
        row = Row(rng.random(n))
        while len(archive) > archive_ratio * n:
            archive[pick(row, len(archive))] = archive[-1]
            archive.pop()
        if won_f:
            mean_cr = (1 - c) * mean_cr + c * np.mean(won_cr)
            mean_f = (1 - c) * mean_f + c * np.square(won_f).sum() / sum(won_f)


def sap_de(f, x, budget, rng, scale=1):
    n, dim = x.shape
    rates, sizes = rng.random((n, 2)), np.clip(np.round(rng.normal(n, 1, n)), 4, 40 * dim)
    members = [
        {"f": f(x[i]), "x": x[i], "δ": rates[i, 0], "η": rates[i, 1], "π": sizes[i]}
        for i in range(n)
    ]
    while True:
        survivors = []
        lottery = rows(rng, len(members), 4 + dim)
        normals = rng.standard_normal((len(members), dim + 3))
        for i, (a, row, noise) in enumerate(zip(members, lottery, normals, strict=True)):
            k = pick_other(row, len(members), i)
            b, c = members[k], members[pick_other(row, len(members), i, k)]
            crossed = (np.arange(dim) == pick(row, dim)) | (row.random(dim) < a["δ"])
            y, delta, eta = (a[gene] + scale * (b[gene] - c[gene]) for gene in "xδη")
            y, pi = np.where(crossed, y, a["x"]), a["π"] + math.trunc(scale * (b["π"] - c["π"]))
            if row.random() < a["η"]:
                y = y + a["η"] * noise[:dim]
                delta, eta, pi = noise[-3], noise[-2], pi + math.trunc(0.5 + noise[-1])
            y, pi = clip(y), np.clip(pi, 4, 40 * dim)
            child = {"f": f(y), "x": y, "δ": delta % 1, "η": eta % 1, "π": pi}
            survivors.append(child if child["f"] < a["f"] else a)
        size = math.floor(np.mean([member["π"] for member in survivors]) + 0.5)
        best = min(survivors, key=lambda member: member["f"])
        members = (survivors + [best] * size)[:size]
