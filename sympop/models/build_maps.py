"""Making a nonlinear map from its rules, from a density-dependent matrix, or from its parts."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Unpack

from sympy import Expr, ImmutableMatrix, Symbol

from analytic.derivation import Derivation
from analytic.errors import InputError, LimitError
from analytic.maps.escape import DISTRIBUTIONS, zero_term
from analytic.maps.system import DiscreteMap
from analytic.matrices.system import dense
from sympop.formulas.reader import located, read_name
from sympop.models.build import Draft, Options, as_list, read_square
from sympop.models.maps import MapModel

MOST_VARIABLES = 6


def _state(names: Sequence[object], place: str) -> tuple[Symbol, ...]:
    with located(place):
        spelled = [read_name(re.sub(r"['′]$|_\{?t ?\+ ?1\}?$", "", str(name))) for name in names]
        if not spelled or len(set(spelled)) < len(spelled):
            raise InputError("name each state variable once.")
        if len(spelled) > MOST_VARIABLES:
            raise LimitError(f"a map may have {MOST_VARIABLES} state variables.")
    return tuple(map(Symbol, spelled))


def _draft(state: Sequence[Symbol], options: Options, *declared: str) -> Draft:
    now = (f"{x.name}_t" for x in state)
    return Draft(options, [*(x.name for x in state), *now, *declared])


def _without_time(formula: Expr, state: Sequence[Symbol]) -> Expr:
    """Read H_t as H. Any other time would silently become a parameter, so it is refused."""
    for symbol in formula.free_symbols:
        if any(re.fullmatch(rf"{x.name}_\{{t[+-].*", symbol.name) for x in state):
            raise InputError(f"{symbol} is at another time: give a lag its own state variable.")
    return formula.xreplace({Symbol(f"{x.name}_t"): x for x in state})


def _map_model(
    draft: Draft,
    state: tuple[Symbol, ...],
    rules: Sequence[Expr],
    matrix: ImmutableMatrix | None = None,
    escape: Derivation | None = None,
) -> MapModel:
    rules = [_without_time(rule, state) for rule in rules]
    parameters = draft.parameters(rules, state)
    whole = DiscreteMap(state, tuple(rules), parameters, draft.domain(parameters), matrix)
    return draft.finish(MapModel(whole, draft.about(len(state)), escape))


def discrete_map(rules: Mapping[str, object], /, **options: Unpack[Options]) -> MapModel:
    """A map from a rule for each state variable, in order. `lambda` may be a parameter.

    >>> ricker = discrete_map({"N": "N exp(r (1 - N/K))"})
    >>> ricker.equilibria()[1].stability().expr
    r < 2
    """
    if not isinstance(rules, Mapping):
        raise InputError("map should be a table with a rule for each state variable.")
    for key in rules.keys() & Options.__annotations__.keys():
        raise InputError(f"{key} is not a state variable. Move it above [map].")
    state = _state(list(rules), "map")
    draft = _draft(state, options)
    read = [draft.reader.formula(rule, f"the rule for {name}") for name, rule in rules.items()]
    return _map_model(draft, state, read)


def density_dependent(
    entries: object, /, state: Sequence[str], **options: Unpack[Options]
) -> MapModel:
    """The map n′ = A(n) n, from a matrix whose entries may mention the `state` variables."""
    variables = _state(as_list(state, "state"), "state")
    draft = _draft(variables, options)
    size, cells = read_square(entries, "matrix", draft.reader)
    if size != len(variables):
        raise InputError(f"state has {len(variables)} names, but the matrix has {size} rows.")
    matrix = dense({arc: _without_time(a, variables) for arc, a in cells.items()}, size)
    return _map_model(draft, variables, list(matrix * ImmutableMatrix(variables)), matrix)


def host_parasitoid(
    escape: str = "poisson", *, attacks: str = "a P", growth: str = "R", **options: Unpack[Options]
) -> MapModel:
    """H′ = R H f and P′ = c H (1 − f), where f is the share of hosts that escape.

    `escape` is a formula for f; or "poisson" or "negative-binomial" (with aggregation k), for the
    zero term of that distribution with mean `attacks`. A `growth` that mentions H, such as
    "exp(r (1 - H/K))", takes the place of R. With plain R, R > 1 is assumed by default.

    >>> host_parasitoid("negative-binomial").equilibria()[1].stability().expr
    k < 1
    """
    state = host, _ = Symbol("H"), Symbol("P")
    if growth == "R":
        options.setdefault("assume", ["R > 1"])
    draft = _draft(state, options)
    read, derivation = draft.reader.formula, None
    rate = read(growth, "growth")
    distribution = re.sub("[ _]", "-", str(escape).strip().lower())
    if distribution in DISTRIBUTIONS:
        derivation = zero_term(distribution, read(attacks, "attacks"))
    share = read(derivation.expr if derivation else escape, "escape")
    if not share.has(state[1], Symbol("P_t")):
        raise InputError(f"escape should be a formula in P, or one of {', '.join(DISTRIBUTIONS)}.")
    rules = [rate * host * share, read("c", "c") * host * (1 - share)]
    return _map_model(draft, state, rules, escape=derivation)
