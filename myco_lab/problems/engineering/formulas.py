"""The formulas of the engineering designs. See docs/reference/suites.md for their sources.

Each takes points, (n, D), and gives a row for each: the objective, then the constraints g <= 0 in
the papers' order. Compiled, they give a point the same bits in any batch, and divide by zero
without a warning.
"""

import math

import numpy as np

from myco_lab.core.arrays import Floats
from myco_lab.core.compiled.kernels import kernel

_ROOT_2 = math.sqrt(2)
_BAR_AREAS = (6.0, 6.16, 6.32, 6.6, 7.0, 7.11, 7.2, 7.8, 7.9, 8.0, 8.4)


@kernel
def pressure_vessel(points: Floats) -> Floats:
    """The cost of a cylinder with hemispherical heads. Plates come in sixteenths of an inch."""
    table = np.empty((len(points), 5))
    for i, (shell_sixteenths, head_sixteenths, radius, length) in enumerate(points):
        shell = shell_sixteenths / 16
        head = head_sixteenths / 16
        cost = (
            0.6224 * shell * radius * length
            + 1.7781 * head * radius**2
            + 3.1661 * shell**2 * length
            + 19.84 * shell**2 * radius
        )
        volume = math.pi * radius**2 * length + 4 / 3 * math.pi * radius**3
        table[i] = (
            cost,
            0.0193 * radius - shell,
            0.00954 * radius - head,
            1_296_000 - volume,
            length - 240,
        )
    return table


@kernel
def welded_beam(points: Floats) -> Floats:
    """The cost of a bar that is welded to a wall and loaded at its end, in Coello's version."""
    load, overhang = 6000.0, 14.0
    young, rigidity = 30e6, 12e6
    table = np.empty((len(points), 8))
    for i, (weld, weld_length, height, width) in enumerate(points):
        bar_cost = 0.04811 * height * width * (overhang + weld_length)

        throat_area = _ROOT_2 * weld * weld_length
        offset = (weld + height) / 2
        radius = math.sqrt(weld_length**2 / 4 + offset**2)
        polar_moment = 2 * throat_area * (weld_length**2 / 12 + offset**2)
        direct = load / throat_area
        torsion = load * (overhang + weld_length / 2) * radius / polar_moment
        shear = math.sqrt(direct**2 + direct * torsion * weld_length / radius + torsion**2)

        bending = 6 * load * overhang / (width * height**2)
        deflection = 4 * load * overhang**3 / (young * height**3 * width)
        relief = height / (2 * overhang) * math.sqrt(young / (4 * rigidity))
        buckling_load = 4.013 * young * height * width**3 / (6 * overhang**2) * (1 - relief)
        table[i] = (
            1.10471 * weld**2 * weld_length + bar_cost,
            shear - 13_600,
            bending - 30_000,
            weld - width,
            0.10471 * weld**2 + bar_cost - 5,
            0.125 - weld,
            deflection - 0.25,
            load - buckling_load,
        )
    return table


@kernel
def spring(points: Floats) -> Floats:
    """The weight of a coil spring, with limits on deflection, shear, surge and outer diameter."""
    table = np.empty((len(points), 5))
    for i, (wire, coil, turns) in enumerate(points):
        shear = (4 * coil**2 - wire * coil) / (12_566 * wire**3 * (coil - wire))
        table[i] = (
            (turns + 2) * coil * wire**2,
            1 - coil**3 * turns / (71_785 * wire**4),
            shear + 1 / (5108 * wire**2) - 1,
            1 - 140.45 * wire / (coil**2 * turns),
            (wire + coil) / 1.5 - 1,
        )
    return table


@kernel
def speed_reducer(points: Floats) -> Floats:
    """The weight of Golinski's gearbox: a pair of gears, and two shafts between bearings."""
    table = np.empty((len(points), 12))
    for i, (face, module, teeth, span_1, span_2, shaft_1, shaft_2) in enumerate(points):
        weight = (
            0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
            - 1.508 * face * (shaft_1**2 + shaft_2**2)
            + 7.4777 * (shaft_1**3 + shaft_2**3)
            + 0.7854 * (span_1 * shaft_1**2 + span_2 * shaft_2**2)
        )
        pinion = module * teeth
        table[i] = (
            weight,
            27 / (face * module**2 * teeth) - 1,
            397.5 / (face * pinion**2) - 1,
            1.93 * span_1**3 / (pinion * shaft_1**4) - 1,
            1.93 * span_2**3 / (pinion * shaft_2**4) - 1,
            math.sqrt((745 * span_1 / pinion) ** 2 + 16.9e6) / (110 * shaft_1**3) - 1,
            math.sqrt((745 * span_2 / pinion) ** 2 + 157.5e6) / (85 * shaft_2**3) - 1,
            pinion / 40 - 1,
            5 * module / face - 1,
            face / (12 * module) - 1,
            (1.5 * shaft_1 + 1.9) / span_1 - 1,
            (1.1 * shaft_2 + 1.9) / span_2 - 1,
        )
    return table


@kernel
def three_bar_truss(points: Floats) -> Floats:
    """The volume of a symmetric truss, from its bars' areas, with a limit on each bar's stress."""
    length, load, stress_limit = 100.0, 2.0, 2.0
    table = np.empty((len(points), 4))
    for i, (outer, middle) in enumerate(points):
        stiffness = _ROOT_2 * outer**2 + 2 * outer * middle
        table[i] = (
            (2 * _ROOT_2 * outer + middle) * length,
            load * (_ROOT_2 * outer + middle) / stiffness - stress_limit,
            load * middle / stiffness - stress_limit,
            load / (outer + _ROOT_2 * middle) - stress_limit,
        )
    return table


@kernel
def cantilever(points: Floats) -> Floats:
    """The weight of five hollow square sections, from the wall out, with a limit on deflection."""
    table = np.empty((len(points), 2))
    for i, (first, second, third, fourth, fifth) in enumerate(points):
        table[i] = (
            0.0624 * (first + second + third + fourth + fifth),
            61 / first**3 + 37 / second**3 + 19 / third**3 + 7 / fourth**3 + 1 / fifth**3 - 1,
        )
    return table


@kernel
def tubular_column(points: Floats) -> Floats:
    """The cost of a tube that neither yields nor buckles. Papers repeat the bounds as g3 to g6."""
    load, length = 2500.0, 250.0
    yield_stress, young = 500.0, 0.85e6
    table = np.empty((len(points), 7))
    for i, (diameter, wall) in enumerate(points):
        area = math.pi * diameter * wall
        inertia = area * (diameter**2 + wall**2) / 8
        buckling_load = math.pi**2 * young * inertia / length**2
        table[i] = (
            9.8 * diameter * wall + 2 * diameter,
            load / (area * yield_stress) - 1,
            load / buckling_load - 1,
            2 / diameter - 1,
            diameter / 14 - 1,
            0.2 / wall - 1,
            wall / 0.8 - 1,
        )
    return table


@kernel
def i_beam(points: Floats) -> Floats:
    """The deflection of an I-beam, with limits on its area and on its bending stress."""
    table = np.empty((len(points), 3))
    for i, (height, width, web, flange) in enumerate(points):
        web_height = height - 2 * flange
        strong_inertia = (
            web * web_height**3 / 12
            + width * flange**3 / 6
            + 2 * width * flange * ((height - flange) / 2) ** 2
        )
        weak_inertia = (web_height * web**3 + 2 * flange * width**3) / 12
        stress = 15_000 * height / strong_inertia + 1250 * width / weak_inertia
        table[i] = (
            5000 / strong_inertia,
            2 * width * flange + web * web_height - 300,
            stress - 6,
        )
    return table


@kernel
def corrugated_bulkhead(points: Floats) -> Floats:
    """The weight of a tanker's bulkhead, with limits on its section and on its plate."""
    table = np.empty((len(points), 7))
    for i, (width, depth, length, plate) in enumerate(points):
        pitch = width + math.sqrt(abs(length**2 - depth**2))
        # With no width, depth or length the constraints hold, and the weight would be 0 / 0.
        weight = 5.885 * plate * (width + length) / pitch if pitch else math.inf
        table[i] = (
            weight,
            8.94 * pitch - plate * depth * (0.4 * width + length / 6),
            2.2 * (8.94 * pitch) ** (4 / 3) - plate * depth**2 * (0.2 * width + length / 12),
            0.0156 * width + 0.15 - plate,
            0.0156 * length + 0.15 - plate,
            1.05 - plate,
            depth - length,
        )
    return table


@kernel
def himmelblau(points: Floats) -> Floats:
    """Himmelblau's quadratic, with three quantities that each keep to a range."""
    table = np.empty((len(points), 7))
    for i, (x1, x2, x3, x4, x5) in enumerate(points):
        u = 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5
        v = 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2
        w = 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4
        value = 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40_792.141
        table[i] = (value, u - 92, -u, v - 110, 90 - v, w - 25, 20 - w)
    return table


@kernel
def concrete_beam(points: Floats) -> Floats:
    """The cost of a reinforced beam. `bars` picks the steel's area from a list, counting from 0."""
    table = np.empty((len(points), 3))
    for i, (bars, width, depth) in enumerate(points):
        # A caller's point may lie outside the bounds, and so outside the list.
        steel = _BAR_AREAS[min(max(round(bars), 0), len(_BAR_AREAS) - 1)]
        table[i] = (
            29.4 * steel + 0.6 * width * depth,
            width / depth - 4,
            180 + 7.375 * steel**2 / depth - steel * width,
        )
    return table


@kernel
def car_side_impact(points: Floats) -> Floats:
    """A car's weight, with limits on ten quantities that were fitted to simulated crashes.

    x1 to x7 are thicknesses, x8 and x9 materials, and x10 and x11 say where the barrier hits.
    """
    table = np.empty((len(points), 11))
    for i, (x1, x2, x3, x4, x5, x6, x7, pillar_steel, floor_steel, x10, x11) in enumerate(points):
        x8 = 0.345 if pillar_steel > 0.5 else 0.192
        x9 = 0.345 if floor_steel > 0.5 else 0.192
        weight = 1.98 + 4.9 * x1 + 6.67 * x2 + 6.98 * x3 + 4.01 * x4 + 1.78 * x5 + 2.73 * x7
        # fmt: off
        abdomen_load = (
            1.16 - 0.3717 * x2 * x4 - 0.00931 * x2 * x10 - 0.484 * x3 * x9 + 0.01343 * x6 * x10
        )
        upper_chest = (
            0.261 - 0.0159 * x1 * x2 - 0.188 * x1 * x8 - 0.019 * x2 * x7 + 0.0144 * x3 * x5
            + 0.0008757 * x5 * x10 + 0.08045 * x6 * x9 + 0.00139 * x8 * x11
            + 0.00001575 * x10 * x11
        )
        middle_chest = (
            0.214 + 0.00817 * x5 - 0.131 * x1 * x8 - 0.0704 * x1 * x9 + 0.03099 * x2 * x6
            - 0.018 * x2 * x7 + 0.0208 * x3 * x8 + 0.121 * x3 * x9 - 0.00364 * x5 * x6
            + 0.0007715 * x5 * x10 - 0.0005354 * x6 * x10 + 0.00121 * x8 * x11
            + 0.00184 * x9 * x10 - 0.02 * x2**2
        )
        lower_chest = (
            0.74 - 0.61 * x2 - 0.163 * x3 * x8 + 0.001232 * x3 * x10 - 0.166 * x7 * x9
            + 0.227 * x2**2
        )
        upper_rib = (
            28.98 + 3.818 * x3 - 4.2 * x1 * x2 + 0.0207 * x5 * x10 + 6.63 * x6 * x9
            - 7.7 * x7 * x8 + 0.32 * x9 * x10
        )
        middle_rib = (
            33.86 + 2.95 * x3 + 0.1792 * x10 - 5.057 * x1 * x2 - 11 * x2 * x8
            - 0.0215 * x5 * x10 - 9.98 * x7 * x8 + 22 * x8 * x9
        )
        lower_rib = 46.36 - 9.9 * x2 - 12.9 * x1 * x8 + 0.1107 * x3 * x10
        pubic_force = (
            4.72 - 0.5 * x4 - 0.19 * x2 * x3 - 0.0122 * x4 * x10 + 0.009325 * x6 * x10
            + 0.000191 * x11**2
        )
        pillar_speed = (
            10.58 - 0.674 * x1 * x2 - 1.95 * x2 * x8 + 0.02054 * x3 * x10 - 0.0198 * x4 * x10
            + 0.028 * x6 * x10
        )
        door_speed = (
            16.45 - 0.489 * x3 * x7 - 0.843 * x5 * x6 + 0.0432 * x9 * x10 - 0.0556 * x9 * x11
            - 0.000786 * x11**2
        )
        # fmt: on
        table[i] = (
            weight,
            abdomen_load - 1,
            upper_chest - 0.32,
            middle_chest - 0.32,
            lower_chest - 0.32,
            upper_rib - 32,
            middle_rib - 32,
            lower_rib - 32,
            pubic_force - 4,
            pillar_speed - 9.9,
            door_speed - 15.7,
        )
    return table
