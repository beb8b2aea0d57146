"""Random problems whose solutions are known, for test_estimate.py.

A family states its problem on the unit interval or square, for U(X, Y, S) and perhaps V. `draw`
then gives it random units, an offset, a mesh and steps. NumPy evaluates the solutions.
"""

import math
import random
import re

import numpy

FUNCTIONS = {name: getattr(numpy, name) for name in "sin cos exp log sqrt tanh abs hypot".split()}
FUNCTIONS.update(erf=numpy.vectorize(math.erf), erfc=numpy.vectorize(math.erfc), pi=math.pi, i=1j,
                 sech=lambda a: 1 / numpy.cosh(a), atan2=numpy.arctan2, min=numpy.minimum,
                 max=numpy.maximum, step=lambda a: (1 + numpy.sign(a)) / 2)


class Dice(random.Random):
    def spread(self, low, high):
        """Evenly in the logarithm."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def wave(self, plane, steady=False):
        k, m, w = self.spread(1, 25), self.spread(1, 12), self.spread(0.5, 20)
        return (f"sin({k}*X + {self.uniform(0, 6)}{'' if steady else f' - {w}*S'})"
                + (f"*cos({m}*Y + {self.uniform(0, 6)})" if plane else ""))

    def wall(self):
        """A condition for the left side; the others take the solution's values."""
        return self.choice(["", "", "left: u_n = exact", "left: u_n + 3/L*u = exact"])


def laplacian(plane):
    return "(Uxx + Uyy)" if plane else "Uxx"


# ---- Steady problems ----

def smooth(dice):
    plane = dice.random() < 0.6
    extra = dice.choice(["", " + 3*Ux", " - 10*U", " + X*Uxx", " + 1.3*U"] + [" + 0.8*Uxy"] * plane)
    bent = plane and dice.random() < 0.25
    return dict(plane=plane, equation=f"{laplacian(plane)}{extra} = 0", made=True, bent=bent,
                exact=dice.wave(plane, steady=True), boundary=dice.wall())


def narrow_source(dice):
    at, width, size = dice.uniform(0.1, 0.9), dice.spread(1e-5, 0.1), dice.spread(1e-4, 1)
    z = f"((X - {at})/{width})"
    return dict(equation=f"Uxx = {size / width}*exp(-{z}^2) - 9*sin(3*X)", spot=(at, 0, width),
                exact=f"sin(3*X) + {size * width / 2}*(sqrt(pi)*{z}*erf({z}) + exp(-{z}^2))",
                given=True)


def cut_tail(dice):
    """Break points around a narrow source, which leave its tails to wide leaves."""
    at, width = dice.uniform(0.3, 0.7), dice.spread(1e-6, 1e-3)
    z, half = f"((X - {at})/{width})", width * dice.spread(1, 40)
    source, exact = dice.choice([(f"sech({z})^2", f"abs({z}) + log(1 + exp(-2*abs({z})))"),
                                 (f"1/(1 + {z}^2)^1.5", f"sqrt(1 + {z}^2)")])
    return dict(equation=f"Uxx = {source}/{width}", exact=f"{width}*({exact})", given=True,
                spot=(at, 0, width), breaks=[at - half, at, at + half])


def narrow_source_in_a_plane(dice):
    x, y, width = dice.uniform(0.2, 0.8), dice.uniform(0.2, 0.8), dice.spread(3e-4, 0.2)
    square = f"((X - {x})^2 + (Y - {y})^2 + {width**2})"
    return dict(plane=True, equation=f"Uxx + Uyy = {4 * width**2}/{square}^2",
                exact=f"log({square})", spot=(x, y, width),
                refine=dice.choice(["", f"{x}*L, {y}*L, {dice.randint(1, 9)}"]))


def heated_stretch(dice):
    plane, low = dice.random() < 0.3, dice.uniform(0.1, 0.6)
    high = low + dice.spread(1e-4, 0.3)
    return dict(plane=plane, spot=(low, 0, high - low), given=not plane,
                equation=f"{laplacian(plane)} = 2*step(X - {low})*step({high} - X)/{high - low}",
                exact=f"(max(X - {low}, 0)^2 - max(X - {high}, 0)^2)/{high - low}")


def heated_disc(dice):
    x, y, radius = dice.uniform(0.35, 0.65), dice.uniform(0.35, 0.65), dice.spread(0.003, 0.3)
    square = f"(((X - {x})^2 + (Y - {y})^2)/{radius**2})"
    return dict(plane=True, equation=f"Uxx + Uyy = {4 / radius**2}*step(1 - {square})",
                exact=f"min({square}, 1) + log(max({square}, 1))", spot=(x, y, radius))


def layer(dice):
    width = dice.spread(2e-3, 0.3)
    equation = dice.choice([f"{width}*Uxx + Ux = 0", f"{width**2}*Uxx = U"])
    return dict(equation=equation, exact=f"exp(-X/{width})", spot=(0, 0, width))


def corner(dice):
    """The corner of an L, or a root at a corner of the square."""
    if dice.random() < 0.5:
        power = dice.choice([0.5, 1.5, 2.5])
        return dict(plane=True, equation="Uxx + Uyy = 0", spot=(0, 0, 0.01),
                    exact=f"hypot(X, Y)^{power}*cos({power}*atan2(Y, X))")
    return dict(plane=True, equation="Uxx + Uyy = 0", spot=(0.5, 0.5, 0.01), notch=True,
                breaks=[0.5], refine=f"L/2, L/2, {dice.choice([0, 0, 3, 8])}",
                exact="hypot(X - 0.5, Y - 0.5)^(2/3)*sin(2/3*(3*pi/4 + atan2(1 - X - Y, Y - X)))")


def helmholtz(dice):
    k, angle = dice.spread(2, 30), dice.uniform(0, 6)
    return dict(plane=True, equation=f"Uxx + Uyy + {k * k}*U = 0",
                exact=f"cos({k * math.cos(angle)}*X + {k * math.sin(angle)}*Y)")


# ---- Problems in time ----

def forced_heat(dice):
    plane = dice.random() < 0.3
    extra = dice.choice(["", "", " - 2*Ux", " - U", " - U^3", " - sin(3*S)*U"])
    return dict(plane=plane, equation=f"Ut = {dice.spread(0.03, 1)}*{laplacian(plane)}{extra}",
                exact=dice.wave(plane), made=True, boundary=dice.wall(), end=1,
                bent=plane and dice.random() < 0.15)


def thin_strip(dice):
    """Diffusion across is so fast that rounding shows."""
    steady, across = dice.random() < 0.3, dice.spread(1e2, 1e10)
    return dict(plane=True, equation=f"{0 if steady else 'Ut'} = Uxx + {across}*Uyy", made=True,
                exact="sin(2*X)" if steady else "sin(2*X)*exp(-4*S)", end=0 if steady else 0.2,
                boundary="bottom, top: u_n = 0")


def hot_spot(dice):
    plane = dice.random() < 0.25
    x, y = dice.uniform(0.3, 0.7), dice.uniform(0.3, 0.7)
    width = dice.spread(0.01 if plane else 3e-4, 0.2)
    spread = width**2 * dice.spread(0.05, 20)
    now = f"({width**2} + {4 * spread}*S)"
    square = f"((X - {x})^2" + f" + (Y - {y})^2" * plane + ")"
    return dict(plane=plane, equation=f"Ut = {spread}*{laplacian(plane)}", end=1,
                exact=f"({width**2}/{now})^{1 if plane else 0.5}*exp(-{square}/{now})",
                spot=(x, y, width))


def pulse(dice):
    """A heater that is on for a moment, smoothly or not."""
    at, width, rate = dice.uniform(0.1, 0.8), dice.spread(1e-6, 0.02), dice.spread(0.05, 3)
    if dice.random() < 0.5:
        power = f"step(S - {at})*step({at + width} - S)/{width}"
        gain = math.exp(rate * (at - 1)) * math.expm1(rate * width) / (rate * width)
    else:  # what lies before the start is below exp(-25)
        power = f"exp(-((S - {at})/{width})^2)/{width * math.sqrt(math.pi)}"
        gain = math.exp(rate * (at - 1) + (rate * width / 2)**2)
        gain *= math.erfc(-at / width - rate * width / 2) / 2
    first = dice.choice([0, 0, 1, 100])
    return dict(equation=f"Ut = {rate / math.pi**2}*Uxx + sin(pi*X)*{power}", end=1,
                initial=f"{first}*sin(pi*X)", boundary="all: u = B",
                final=f"{first * math.exp(-rate) + gain}*sin(pi*X)")


def one_mode(dice):
    """The error is a single number, which two runs can share by chance."""
    rate, w, phase = dice.choice([0, dice.spread(0.1, 10)]), dice.spread(1, 60), dice.uniform(0, 6)
    shape, first = "cos(pi*X)" if rate else "(1 + 0*X)", dice.choice([0, 1, 30])
    return dict(equation=f"Ut = {(rate or 1) / math.pi**2}*Uxx", made=True, end=1,
                exact=f"{shape}*(sin({w}*S + {phase}) + {first}*exp(-{rate}*S))",
                boundary="all: u_n = 0")


def wall_switched_on(dice):
    at, diffusion = dice.choice([0, dice.uniform(0, 0.9)]), dice.spread(1e-3, 0.3)
    depth = 2 * math.sqrt(diffusion * (1 - at))
    images = " + ".join(f"erfc(({2 * n} + X)/{depth}) - erfc(({2 * n + 2} - X)/{depth})"
                        for n in range(5))
    return dict(equation=f"Ut = {diffusion}*Uxx", initial="0", final=images, end=1,
                boundary=f"left: u = B + A*step(S - {at})\nright: u = B")


def front(dice):
    width = dice.spread(0.01, 0.3)
    return dict(equation=f"Ut + U*Ux = {width / 4}*Uxx", end=0.5, least_steps=int(3 / width) + 4,
                exact=f"(1 - tanh((X - 0.3 - S/2)/{width}))/2")


def carried_wave(dice):
    k, diffusion, end = 2 * math.pi * dice.randint(1, 4), dice.spread(1e-5, 1e-3), dice.spread(1, 8)
    return dict(equation=f"Ut + Ux = {diffusion}*Uxx", boundary="all: periodic", end=end,
                exact=f"exp(-{diffusion * k * k}*S)*sin({k}*(X - S))")


def standing_waves(dice):
    plane, shift = dice.random() < 0.25, dice.choice([0, dice.spread(1, 300)])
    across, high = "*sin(pi*Y)" * plane, dice.randint(2, 5)
    modes = [f"{size}*sin({n}*pi*X){across}*exp(-i*{(n * n + plane) * math.pi**2 / 10 + shift}*S)"
             for n, size in ((1, 1), (high, dice.spread(1e-4, 1)))]
    return dict(plane=plane, equation=f"i*Ut = -{laplacian(plane)}/10 + {shift}*U", end=1,
                exact=" + ".join(modes), boundary="all: u = B")


def soliton(dice):
    speed = dice.uniform(-2, 2)
    return dict(equation="i*Ut + Uxx/800 + abs(U)^2*U = 0", end=1, least_steps=4,
                exact=f"sech(20*X - 10 - {speed}*S)"
                      f"*exp(i*({20 * speed}*X + {(1 - speed**2) / 2}*S))")


def exchange(dice):
    """Two unknowns, in units of their own; the second starts from rest."""
    rate, diffusion = dice.spread(0.3, 30), dice.spread(0.01, 0.2)
    mode = f"cos(2*pi*X)*exp(-{diffusion * 4 * math.pi**2}*S)"
    return dict(equation=f"Ut = {diffusion}*Uxx + {rate}*(V - U)\n"
                         f"Vt = {diffusion}*Vxx + {rate}*(U - V)",
                exact=f"{mode}*(1 + exp(-{2 * rate}*S))", second=f"{mode}*(1 - exp(-{2 * rate}*S))",
                boundary="all: u_n = 0\nall: v_n = 0", end=1, least_steps=int(rate) + 1)


def string(dice):
    """Two modes, of which the higher may be too fast for the steps."""
    plane, speed, damping = dice.random() < 0.25, dice.spread(0.3, 4), dice.choice([0, 0, 0.5])
    modes = [f"{size}*sin({n}*pi*X){'*sin(pi*Y)' * plane}*exp(-{damping / 2}*S)"
             f"*cos({math.sqrt((n * n + plane) * (speed * math.pi)**2 - damping**2 / 4)}*S"
             f" + {dice.uniform(0, 6)})"
             for n, size in ((1, 1), (dice.randint(2, 5), dice.spread(1e-4, 1)))]
    return dict(plane=plane, equation=f"Utt + {damping}*Ut = {speed**2}*{laplacian(plane)}", end=1,
                exact=" + ".join(modes), boundary="all: u = B")


def forced_string(dice):
    plane, extra = dice.random() < 0.25, dice.choice(["", "", " - sin(U)", " - X*Ut", " - 5*U"])
    return dict(plane=plane, equation=f"Utt = {dice.spread(0.1, 3)}*{laplacian(plane)}{extra}",
                exact=dice.wave(plane), made=True, boundary=dice.wall(), end=1)


def passing_pulse(dice):
    width = dice.spread(0.01, 0.3)
    return dict(equation="Utt = Uxx", exact=f"exp(-((X - 0.2 - S)/{width})^2)", end=0.5,
                spot=(0.7, 0, width))


# ---- Problems in general form: dX and dY after a bracket differentiate it ----

def conduction(plane, k):
    return f"(({k})*Ux)dX" + f" + (({k})*Uy)dY" * plane


def made_wave(dice, plane, right_side, **facts):
    """A manufactured wave, in time or steady."""
    steady = dice.random() < 0.3
    return dict(plane=plane, equation=f"{0 if steady else 'Ut'} = {right_side}", made=True,
                exact=dice.wave(plane, steady), end=0 if steady else 1, least_steps=6,
                bent=plane and dice.random() < 0.15, **facts)


def two_materials(dice):
    """A mode whose flux is continuous. The jump may lie inside a leaf."""
    plane, at, k = dice.random() < 0.25, dice.uniform(0.2, 0.8), dice.spread(1e-3, 1e3)
    layers, w = f"(1 + {k - 1}*step(X - {at}))", dice.spread(1, 12)
    return dict(plane=plane, equation=f"{layers}*Ut = {1 / w**2}*({conduction(plane, layers)})",
                exact=f"{min(k, 1)}*sin({w}*(X - {at}))/{layers}*exp(-S)", end=1,
                spot=(at, 0.5, 0.05), breaks=[at] * (plane or dice.random() < 0.8))


def hot_conductor(dice):
    """The wall is given the flux: with U_n itself, a steep wave can be unstable."""
    plane, k = dice.random() < 0.3, dice.choice(["1 + U^2", "exp(U)", "2 + sin(3*U)", "1 + X*U/2"])
    wall = dice.choice(["", f"left: ({k})*Un = exact", f"left: ({k})*Un + 3*U = exact"])
    return made_wave(dice, plane, conduction(plane, k), boundary=wall)


def heated_conductor(dice):
    """From the default guess, by Kirchhoff's transform."""
    rise = dice.spread(0.1, 100)
    return dict(equation=f"{conduction(False, '1 + U')} = 0", given=True,
                exact=f"sqrt(1 + {rise}*X) - 1", spot=(0, 0, 1 / rise))


def ramp(dice):
    rate, mode = dice.uniform(-3, 3), dice.randint(1, 4)
    return dict(equation=f"Ut = {1 / (mode * math.pi)**2}*exp({rate}*S)*Uxx", end=1, least_steps=4,
                exact=f"sin({mode}*pi*X)*exp((1 - exp({rate}*S))/{rate})", boundary="all: u = B")


def radiating_wall(dice):
    plane = dice.random() < 0.25
    return made_wave(dice, plane, laplacian(plane),
                     boundary=f"left: Un + {dice.spread(0.01, 3)}*(3 + U)^4 = exact")


def reaction_front(dice):
    """Nagumo's equation, whose front is steep and stiff."""
    width = dice.spread(3e-3, 0.2)
    return dict(equation=f"Ut = {width}*Uxx + {2 / width}*U*(1 - U)*(U - 1/4)", end=1,
                exact=f"(1 - tanh((X - 0.25 - S/2)/{2 * width}))/2", spot=(0.75, 0, width),
                least_steps=int(1 / width) + 4, newton=True)


def coupled_pair(dice):
    """Cross-diffusion, an unknown that does not diffuse, and a line without a time derivative."""
    plane = dice.random() < 0.2
    of_u, of_v = laplacian(plane), laplacian(plane).replace("U", "V")
    equation = dice.choice([f"Ut = {of_u} + (U*Vx/4)dX\nVt = {of_v} + {of_u}/3",
                            f"Ut = {of_u}/10 + U - U^3 - V\nVt = U - V",
                            f"Ut = {of_v}/10\nV = U^3 - {of_u}/10"])
    return dict(plane=plane, equation=equation, made=True, end=1, least_steps=6,
                exact=dice.wave(plane), second=dice.wave(plane))


def stream_function(dice):
    return dict(plane=True, equation="Uxx + Uyy + V = 0\nUy*Vx - Ux*Vy = Vxx + Vyy", made=True,
                exact=f"sin({dice.spread(1, 5)}*X + 1)*cos(2*Y)/4", second=dice.wave(True, True),
                boundary="all: u = exact\nall: Un = exact")


def insulated(dice):
    plane, k = dice.random() < 0.5, dice.spread(1, 25)
    return dict(plane=plane, equation=f"{conduction(plane, '1 + X')} = 0", made=True, centred=True,
                exact=f"sin({k}*(X - 0.5))" + "*exp(Y)" * plane, boundary="all: Un = exact")


def nonlocal_source(dice):
    return made_wave(dice, False, "Uxx - U*integral(U^2)/L")


def partly_held_side(dice):
    return dict(plane=True, equation="Uxx + Uyy = 0", spot=(0.5, 0, 0.01), breaks=[0.5],
                exact="hypot(X - 0.5, Y)^0.5*cos(atan2(Y, X - 0.5)/2)",
                boundary="bottom where X > 0.5: u_n = 0",
                refine=f"L/2, 0, {dice.choice([0, 3, 8])}")


def terminal_value(dice):
    facts = forced_heat(dice)
    return dict(facts, equation="-" + facts["equation"], end=-1)


# ---- Problems for discs and polygons ----

def notch(dice):
    """A re-entrant corner, whose sides lie at plus and minus `half` from the direction of x."""
    half = dice.uniform(1.8, 3)
    angles = numpy.linspace(-half, half, 5)
    ends = [(0.5 + 0.45 * math.cos(a), 0.5 + 0.45 * math.sin(a)) for a in angles]
    power = math.pi / (2 * half)
    return dict(plane=True, equation="Uxx + Uyy = 0", spot=(0.5, 0.5, 0.01),
                vertices=[(0.5, 0.5), *ends],
                exact=f"hypot(X - 0.5, Y - 0.5)^{power}*cos({power}*atan2(Y - 0.5, X - 0.5))",
                refine=f"L/2, L/2, {dice.choice([0, 0, 3, 8])}")


def straight_ridge(dice):
    """A narrow source along a line, which on blocks no break points can follow."""
    at, width = dice.uniform(0.35, 0.65), dice.spread(1e-3, 0.2)
    z = f"((X - {at})/{width})"
    return dict(plane=True, equation=f"Uxx + Uyy = exp(-{z}^2)/{width}", spot=(at, 0.5, width),
                exact=f"{width / 2}*(sqrt(pi)*{z}*erf({z}) + exp(-{z}^2))")


FAMILIES = [smooth, smooth, narrow_source, narrow_source_in_a_plane, heated_stretch, heated_disc,
            layer, corner, helmholtz, forced_heat, forced_heat, forced_heat, hot_spot, pulse, pulse,
            thin_strip, one_mode, wall_switched_on, front, carried_wave, standing_waves, soliton,
            exchange, cut_tail]

# From this seed on the problems take Radau or Gauss steps, and are of these families.
FIRST_COLLOCATION_SEED = 10**6
COLLOCATION_FAMILIES = [forced_heat, forced_heat, hot_spot, pulse, one_mode, wall_switched_on,
                        front, carried_wave, standing_waves, soliton, exchange, string,
                        forced_string, passing_pulse]

# From this seed on they are in general form.
FIRST_GENERAL_SEED = 3 * 10**6
GENERAL_FAMILIES = [two_materials, two_materials, hot_conductor, hot_conductor, heated_conductor,
                    ramp, radiating_wall, reaction_front, coupled_pair, coupled_pair,
                    stream_function, insulated, nonlocal_source, partly_held_side, terminal_value]

# From this seed on they are on a disc or a polygon, within the unit square.
FIRST_SEED_ON_BLOCKS = 7 * 10**6
# A third of the ridges are too narrow for an estimate, so there are fewer of them.
FAMILIES_ON_BLOCKS = 2 * [smooth, smooth, narrow_source_in_a_plane, heated_disc, helmholtz,
                          forced_heat, forced_heat, hot_spot, forced_string, hot_conductor,
                          radiating_wall, notch] + [straight_ridge]


# ---- From a family to a problem file ----

class Problem:
    """`text`, and what is needed to judge its solution. Points are in the unit square."""

    def __init__(self, seed):
        dice = Dice(seed)
        self.collocates = seed >= FIRST_COLLOCATION_SEED
        self.is_general = seed >= FIRST_GENERAL_SEED
        self.family, self.facts = self.draw_family(dice)
        self.plane, self.end = self.facts.get("plane", False), self.facts.get("end", 0)
        self.length, self.period = dice.spread(1e-6, 1e6), dice.spread(1e-6, 1e6)
        self.names = ["u", "v"] if "second" in self.facts else ["u"]
        self.units = [dice.spread(1e-12, 1e16) for _ in self.names]
        self.offsets = [unit * dice.choice([0, 0, dice.spread(1, 3000)]) for unit in self.units]
        if self.facts.get("centred"):
            self.offsets = [0]
        sections = self.parameters(), self.mesh(dice), self.equations(), self.time(dice)
        self.text = "\n".join(sections)
        self.is_complex = bool(re.search(r"\bi\b", self.text))
        x, y, _ = self.facts.get("spot", (0.5, 0.5, 0))
        self.probes = [(x or 0.02, y or 0.5)] * bool(self.holds(x or 0.02, y or 0.5))
        while len(self.probes) < 3:
            point = dice.uniform(0, 1), dice.uniform(0, 1)
            self.probes += [point] * bool(self.holds(*point))

    def draw_family(self, dice):
        family = dice.choice(GENERAL_FAMILIES if self.is_general else
                             COLLOCATION_FAMILIES if self.collocates else FAMILIES)
        return family.__name__, family(dice)

    def parameters(self):
        lines = ["[parameters]", f"L = {self.length}", "X = x/L", *["Y = y/L"] * self.plane]
        if self.end:
            lines.append(f"S = t/{self.period}")
        for name, a, b, unit, offset in zip(self.names, "AC", "BD", self.units, self.offsets):
            big = name.upper()
            lines += [f"{a} = {unit}", f"{b} = {offset}", f"{big} = ({name} - {b})/{a}"]
        return "\n".join(lines)

    def mesh(self, dice):
        leaves = dice.randint(1, 4) if self.plane else round(dice.spread(1, 24))
        ends = ", ".join(f"{end}*L" for end in [0, *self.facts.get("breaks", []), 1])
        lines = ["[mesh]", f"x = {ends}", *[f"y = {ends}"] * self.plane, f"leaves = {leaves}",
                 f"p = {dice.randint(5, 16 if self.plane else 24)}"]
        if self.facts.get("notch"):
            lines.append("remove = L/2, L, 0, L/2")
        if self.facts.get("refine"):
            lines.append("refine = " + self.facts["refine"])
        if self.facts.get("bent"):  # within the square
            lines.append("map = x + L*sin(pi*X)*sin(pi*Y)/12, y")
        elif dice.random() < 0.15:
            lines.append("nodes = legendre")
        return "\n".join(lines)

    def equations(self):
        def derivative(match):
            name, by = match[1].lower(), match[2]
            unit = self.period**len(by) if "t" in by else f"L^{len(by)}"
            return f"({unit}/{'A' if name == 'u' else 'C'}*{name}_{by})"

        facts = self.facts
        text = f"[equation]\n{facts['equation']}\n[boundary]\n{facts.get('boundary', '')}"
        text = re.sub(r"\b([UV])(xx|xy|yy|x|y|n|tt|t)\b", derivative, text)
        lines = [text.replace(")dX", ")_x*L").replace(")dY", ")_y*L")]
        if facts.get("given"):
            lines.append(f"all: u = B + A*({facts['exact']})")
        elif "initial" in facts:
            lines += ["[initial]", f"u = B + A*({facts['initial']})"]
        else:
            lines += ["[manufactured]" if facts.get("made") else "[exact]",
                      f"u = B + A*({facts['exact']})"]
        if "second" in facts:
            lines.append(f"v = D + C*({facts['second']})")
        return "\n".join(lines)

    def time(self, dice):
        if not self.end:
            return ""
        least = self.facts.get("least_steps", 2)
        most = max(8, (40 if self.collocates else 300) / least)
        size = dice.choice([f"steps = {round(least * dice.spread(1, most))}",
                            f"tolerance = {dice.spread(1e-7 if self.plane else 1e-9, 1e-3)}"])
        lines = ["[time]", f"end = {self.end * self.period}", size]
        if self.is_general:
            lines.append(f"stages = {dice.randint(1 if 'steps' in size else 3, 8)}")
            return "\n".join(lines + ["nonlinear = newton"] * self.facts.get("newton", False))
        if self.collocates:
            lines += [f"method = {dice.choice(['radau', 'gauss'])}",
                      f"stages = {dice.randint(1 if 'steps' in size else 3, 8)}"]
        else:
            lines.append(f"order = {dice.randint(3, 5)}")
        lines += ["formulation = stage"] * (dice.random() < 0.15)
        lines += ["nonlinear = iterated"] * (dice.random() < 0.25)
        return "\n".join(lines)

    def holds(self, x, y):
        return (x <= 0.5) | (y >= 0.5) | (not self.facts.get("notch"))

    def solution(self, unknown, x, y):
        """At the end, less its offset and in its own unit."""
        formula = self.facts["second" if unknown else "final" if "final" in self.facts else "exact"]
        return eval(formula.replace("^", "**"), {**FUNCTIONS, "X": x, "Y": y, "S": self.end})

    def quadrature(self):
        """Midpoints of cells that are small near the problem's spot, and their weights."""
        x, y, width = self.facts.get("spot", (0.5, 0.5, 0.1))
        axes = []
        for centre in (x, y)[:1 + self.plane]:
            near = centre + width * numpy.sinh(numpy.linspace(-5, 5, 41 if self.plane else 401))
            ends = numpy.union1d(numpy.linspace(0, 1, 81 if self.plane else 2001), near.clip(0, 1))
            axes.append(((ends[1:] + ends[:-1]) / 2, numpy.diff(ends)))
        (xs, dx), (ys, dy) = axes if self.plane else (axes[0], ([0.5], [1]))
        xs, ys = (grid.ravel() for grid in numpy.meshgrid(xs, ys))
        inside = self.holds(xs, ys)
        return xs[inside], ys[inside], numpy.outer(dy, dx).ravel()[inside]


class ProblemOnBlocks(Problem):
    """The same on a disc, or on a polygon whose vertices go once around the middle."""

    def draw_family(self, dice):
        family, facts = dice.choice(FAMILIES_ON_BLOCKS), {}
        while not facts.get("plane"):
            facts = family(dice)
        count = dice.randint(4, 8)
        around = [(2 * math.pi * (k + dice.uniform(0, 0.7)) / count, dice.uniform(0.3, 0.5))
                  for k in range(count)]
        polygon = [(0.5 + r * math.cos(angle), 0.5 + r * math.sin(angle)) for angle, r in around]
        self.vertices = facts.get("vertices", polygon if dice.random() < 0.7 else None)
        facts["boundary"] = facts.get("boundary", "").replace("left", "side1" if self.vertices else
                                                              "all where nx < 0")
        self.is_general = (family in GENERAL_FAMILIES or family is forced_string
                           or "where" in facts["boundary"])
        self.collocates = self.is_general or dice.random() < 0.3
        if not self.holds(*facts.get("spot", (0.5, 0.5))[:2]) and family is not notch:
            facts["refine"] = ""
        return family.__name__, facts

    def mesh(self, dice):
        corners = ", ".join(f"{x}*L, {y}*L" for x, y in self.vertices or [])
        lines = ["[mesh]", f"polygon = {corners}" if corners else "disc = L/2, L/2, L/2",
                 f"leaves = {dice.randint(1, 2)}", f"p = {dice.randint(5, 12)}"]
        refine = self.facts.get("refine")
        return "\n".join(lines + [f"refine = {refine}"] * bool(refine))

    def holds(self, x, y):
        if not self.vertices:
            return numpy.hypot(x - 0.5, y - 0.5) < 0.499
        inside = False
        for (ax, ay), (bx, by) in zip(self.vertices, [*self.vertices[1:], self.vertices[0]]):
            inside ^= ((ay > y) != (by > y)) & (x < ax + (y - ay) * (bx - ax) / (by - ay))
        return inside


def problem_of(seed):
    return (ProblemOnBlocks if seed >= FIRST_SEED_ON_BLOCKS else Problem)(seed)
