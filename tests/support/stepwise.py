"""The paper's own search, one strip at a time, and the pore force by quadrature. The benchmark uses it too."""

import math

from scipy.integrate import quad


def pore_force(hollow, radius, length, level, slope):
    def head(x):
        top = min(hollow.depth * min(x / hollow.toe, 1), level - slope * x)
        return max(top - radius + math.sqrt(radius**2 - x**2), 0) * radius / math.sqrt(radius**2 - x**2)

    return 9.81 * math.cos(hollow.alpha) * quad(head, 0, length, points=[hollow.toe], limit=400)[0]


def _closed_form(hollow, r, length, level, s):
    def g(e, f, p, q):
        return r * (
            (p - r) * (math.asin(f / r) - math.asin(e / r))
            + q * (math.sqrt(r * r - e * e) - math.sqrt(r * r - f * f))
            + f
            - e
        )

    d, v = hollow.depth, s * (r - level)
    xa = min(level / (d / hollow.toe + s), hollow.toe)
    xb = min(max((level - d) / s, xa), length)
    xc = min(max((math.sqrt(v * v + (1 + s * s) * level * (2 * r - level)) - v) / (1 + s * s), xb), length)
    return (
        9.81 * math.cos(hollow.alpha) * (g(0, xa, 0, d / hollow.toe) + g(xa, xb, d, 0) + g(xb, xc, level, -s))
    )


def stepwise_search(hollow, circles):
    """(H, L, W) of the first failure, or None. ``circles`` has the dry moments."""
    rows = [
        [
            float(getattr(c, name))
            for name in ("length", "radius", "driving", "friction", "arc_moment", "side")
        ]
        for c in circles
    ]
    for step in range(1, int(100 * hollow.depth * hollow.length / (hollow.length - 10) + 1e-9) + 1):
        water, lowest = step / 100, (1, None, None)
        for length, radius, driving, friction, arc, holding in rows:
            k = 0
            while (level := water - (k + 0.5) * 0.2 * math.tan(hollow.theta)) > 0:
                k += 1
                lost = (
                    radius
                    * 0.2
                    * math.tan(hollow.friction)
                    * _closed_form(hollow, radius, length, level, water / hollow.length)
                )
                holding += hollow.cohesion * arc + friction - lost
                if holding / (k * driving) < lowest[0]:
                    lowest = holding / (k * driving), length, 0.4 * k
        if lowest[1]:
            return water, *lowest[1:]
    return None
