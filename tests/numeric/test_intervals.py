import numpy as np
import sympy
from hypothesis import given
from hypothesis import strategies as st

from numeric.arithmetic.arrays import ARRAYS
from numeric.arithmetic.intervals import INTERVALS, Interval
from numeric.arithmetic.tape import Tape

x, y = sympy.symbols("x y")
FORMULAS = [x * y - x**2, (x - y) ** 3 / (x + 1), x**y, sympy.log(x) * sympy.exp(-y), 1 / (x * y)]
FORMULAS += [sympy.sqrt(x + y), sympy.sin(x) + sympy.sqrt(y**2), sympy.tanh(x / y) - sympy.cos(y)]
ends = st.lists(st.integers(-12, 12).map(lambda n: n / 4), min_size=2, max_size=2).map(sorted)


@given(ends, ends)
def test_bounds_hold_every_value_in_the_box(across, up):
    tape = Tape(FORMULAS)
    box = {x: Interval(*map(np.float64, across)), y: Interval(*map(np.float64, up))}
    grid = dict(zip((x, y), np.meshgrid(np.linspace(*across, 8), np.linspace(*up, 8)), strict=True))
    with np.errstate(all="ignore"):
        pairs = zip(FORMULAS, tape.run(INTERVALS, box.get), tape.run(ARRAYS, grid.get), strict=True)
    for formula, bounds, values in pairs:
        # A negative base has a power only at isolated exponents.
        inside = np.isfinite(values) & ((grid[x] > 0) | (formula != x**y) | (up[0] == up[1]))
        assert ((bounds.low <= values[inside]) & (values[inside] <= bounds.high)).all(), formula
