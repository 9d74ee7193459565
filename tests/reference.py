"""A slow, literal reading of the equations, which shares no code with the program.

It tracks hunger where the program tracks the gut, repeats where the program solves, and loops where
the program uses arrays or closed forms.
"""

import math

from scipy.integrate import solve_ivp
from scipy.optimize import brentq


def hunger_after(p, h, hours):
    return p.HK + (h - p.HK) * math.exp(-p.AD * hours)


def threshold(p):
    return p.MYOP * (p.L - p.LOPT + p.LOPT * math.log(p.LOPT / p.L)) + p.HOPT


def reach(p, h):
    if p.IFLD <= 0:
        return p.REACT
    return math.sqrt(p.KA * p.HONP * (p.L + p.EYE) * max(h - threshold(p), 0) / math.pi)


def swept(p, h, hours):
    """Both semicircles, and eq. 19."""
    end, htp = hunger_after(p, h, hours), threshold(p)
    s, u0, u1 = (math.sqrt(max(each - htp, 0)) for each in (p.HK, h, end))
    integral = s * hours + 2 / p.AD * (s * math.log((s + u1) / (s + u0)) - (u1 - u0))
    ends = math.pi / 2 * (reach(p, h) ** 2 + reach(p, end) ** 2)
    return ends + 2 * p.VR * reach(p, htp + 1) * integral


def pursuit(p, h):
    return max(reach(p, h) - p.DS, 0) / p.VP


def search(p, h, density):
    """The first time that the area swept reaches G, found by creeping up on it."""

    def g(hunger):
        catchable = density * p.SR * p.SS * (p.PVULN if p.PVULN >= 0 else 1)
        return math.exp(min(p.AM * pursuit(p, hunger), 400)) / catchable

    if p.IFLD <= 0:
        return max(g(h) - math.pi * p.REACT**2, 0) / (2 * p.VR * p.REACT)
    wait = max(math.log((p.HK - h) / (p.HK - threshold(p))), 0) / p.AD if h < p.HK else 0
    h = max(h, threshold(p))

    def surplus(hours):
        return swept(p, h, hours) - g(hunger_after(p, h, hours))

    if surplus(0) >= 0:
        return wait
    before, time = 0, 1e-4
    while surplus(time) < 0:
        before, time = time, time * 1.15
    return wait + brentq(surplus, before, time, xtol=1e-15, rtol=1e-14)


def eat(p, h, weight):
    """The weight eaten before the gut is full, and the hunger then."""
    floor = p.HK - 1 / (p.AD * p.AKE)  # where hunger would settle if the eating never stopped
    after = floor + (h - floor) * math.exp(-p.AD * p.AKE * weight)
    if after >= 0:
        return weight, after
    return math.log((h - floor) / -floor) / (p.AD * p.AKE), 0.0


def cycle(p, h, density):
    """The length of one cycle in hours, and the hunger after it."""
    hte = p.EAT * p.CAPT * threshold(p)

    def pause(h):
        return (math.log((p.HK - h) / (p.HK - hte)) / p.AD, hte) if h < hte else (0, h)

    hours, h = pause(h)
    ts = search(p, h, density)
    h = hunger_after(p, h, ts)
    tp = pursuit(p, h)
    h, left, hours = hunger_after(p, h, tp), p.W, hours + ts + tp
    while True:
        eaten, h = eat(p, h, left)
        hours, left = hours + p.AKE * eaten, left - eaten
        if left <= 1e-14 or p.NWST <= 0:
            return hours, h
        wait, h = pause(h)
        hours += wait


def attack_rate(p, density, most=4000):
    """None if the cycles have not settled."""
    h = min(p.HINIT, p.HK)
    for _ in range(most):
        before = h
        hours, h = cycle(p, h, density)
        if abs(h - before) < 1e-12:
            return 24 / hours
    return None


def prey_attacked(rate, tano, p, tag=30, ak=2, step=0.01, gut=None, hdie=0, debtmx=1):
    """ADCOM with perfect discrimination, one step at a time."""
    left, days, debt = tano, 0, 0
    while True:
        alive = p * max(1 - debt / debtmx, 0)
        attacks = rate(left) * alive
        if attacks == 0:
            return tano - left
        t = math.inf
        if left > step * tano * (1 + 1e-9):
            t = left * ak * ((1 - step * tano / left) ** (-1 / ak) - 1) / attacks
        if days + t >= tag:
            return tano - left * (1 + attacks * (tag - days) / (left * ak)) ** -ak
        debt += t * max(hdie - gut(left), 0) if gut else 0
        left, days = left - step * tano, days + t


def prey_left(rate, start, predator_days):
    """Continuous depletion, by SciPy's integrator."""
    solved = solve_ivp(
        lambda _, u: [-rate(math.exp(u[0])) / math.exp(u[0])],
        (0, predator_days),
        [math.log(start)],
        rtol=1e-10,
        atol=1e-12,
    )
    return math.exp(solved.y[0, -1])


def kills_in_trial(p, density, hours, arena=math.inf, predators=1):
    """Whole cycles and the share of the last, each at the density with which it starts."""
    h, kills, offered = min(p.HINIT, p.HK), 0, density * arena
    while kills < offered:
        length, h = cycle(p, h, density - kills / arena)
        if length > hours:
            return min(kills + predators * hours / length, offered)
        kills, hours = kills + predators, hours - length
    return offered
