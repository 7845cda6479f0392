"""Maps from the literature, and plain numerical routes to their properties."""

import numpy as np
import sympy

import sympop

RULES = {
    "Beverton–Holt": ({"N": "R N/(1 + a N)"}, []),
    "Hassell": ({"N": "lambda N (1 + a N)^(-b)"}, []),
    "Allee": ({"N": "R N^2/(A^2 + N^2)"}, []),
    "mate limitation": ({"N": "N exp(r (1 - N/K)) s N/(1 + s N)"}, []),
    "delayed logistic": ({"x": "r x (1 - y)", "y": "x"}, []),
    "delayed Ricker": ({"x": "x exp(r (1 - z))", "y": "x", "z": "y"}, []),
    "Leslie–Gower": ({"x": "b x/(1 + x + c y)", "y": "d y/(1 + g x + y)"}, []),
    "predator–prey": ({"x": "a x (1 - x) - x y", "y": "x y/b"}, []),
    "refuge": (
        {"H": "R H (g + (1 - g) exp(-a P))", "P": "(1 - g) H (1 - exp(-a P))"},
        ["R > 1", "g < 1"],
    ),
    "four stages": ({"w": "f z/(1 + z)^2", "x": "s w", "y": "s x", "z": "s y"}, []),
}
EXAMPLES = ["nicholson-bailey", "negative-binomial", "ricker-host", "hassell-varley"]
EXAMPLES += ["neubert-caswell", "ricker"]
MODELS = {name: sympop.load(name) for name in EXAMPLES}
MODELS |= {name: sympop.discrete_map(rules, assume=known) for name, (rules, known) in RULES.items()}


def step_function(model):
    rules = [
        rule.subs({sympy.Symbol(p): x for p, x in model.values.items()})
        for rule in model.rules.values()
    ]
    function = sympy.lambdify(sympy.symbols(model.state), rules)
    return lambda x: np.array(function(*x))


def slopes(model, x):
    """The Jacobian by complex steps."""
    step = step_function(model)
    return np.transpose([step(x + 1e-30j * row).imag / 1e-30 for row in np.eye(len(x))])
