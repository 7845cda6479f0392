"""A projection matrix: n(t + 1) = A n(t)."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from typing import Any, Self

from sympy import Add, Expr, ImmutableMatrix, S, Symbol

from analytic import growth
from analytic.derivation import Derivation, say
from analytic.domain import Domain
from analytic.errors import InputError, SympopWarning, UndefinedError, brief
from analytic.lifecycle.graph import Arc
from analytic.matrices import characteristic, eigenvectors, lifetime, period, sensitivity
from analytic.matrices.system import Entries, Regime, StageMatrix, dense, system_in
from analytic.notation import Names, indexed, matrix_symbol
from analytic.signs.prover import Prover
from analytic.signs.region import Region
from numeric.growth.matrices import MatrixSolver
from sympop.formulas.reader import read_name
from sympop.models.base import About
from sympop.models.linear import LinearModel
from sympop.models.values import find_parameter, lowest_sign
from sympop.rendering.document import Block, Equations, Paragraph, Row
from sympop.result import Result

LARGEST_DISPLAYED = 10


def entry_place(arc: Arc) -> str:
    return f"row {arc[0] + 1}, column {arc[1] + 1}"


class MatrixModel(LinearModel):
    """A Leslie or stage matrix. Column j holds what stage j contributes to the next census."""

    def __init__(
        self, matrix: StageMatrix, about: About, addresses: Mapping[str, Arc] | None = None
    ) -> None:
        super().__init__(matrix.parameters, matrix.domain, about)
        self._matrix, self._addresses = matrix, addresses or {}
        self._solver = MatrixSolver(matrix)

    @property
    def matrix(self) -> ImmutableMatrix:
        """A, as it was read."""
        return dense(self._matrix.entries, self._matrix.size)

    def characteristic_polynomial(self) -> Result:
        """det(λI − A). Its value is the array of coefficients, highest power first."""
        return self._ask("characteristic_polynomial", characteristic.characteristic_polynomial)

    def euler_lotka(self) -> Result:
        """The equation for λ, as a sum over the loops of the life cycle. Its value is λ."""
        return self._ask("euler_lotka", characteristic.euler_lotka)

    def growth_rate(self) -> Result:
        """λ, the dominant eigenvalue: in radicals where they are short, else the symbol λ."""
        return self._ask("growth_rate", characteristic.growth_rate)

    def intrinsic_rate(self) -> Result:
        """r = ln λ, per time step."""
        return self._ask(
            "intrinsic_rate",
            lambda s: growth.intrinsic_rate(characteristic.growth_rate(s), s.names),
        )

    def stable_distribution(self) -> Result:
        """The right eigenvector w, summing to 1. Undefined unless λ is a simple, positive root."""
        return self._ask("stable_distribution", eigenvectors.stable_distribution)

    def reproductive_value(self, scale: str = "first") -> Result:
        """The left eigenvector v, with v₁ = 1; or with v·w = 1 if `scale` is "dot" or v₁ is 0."""
        return self._ask("reproductive_value", eigenvectors.reproductive_value, scale)

    def period(self) -> Result:
        """The gcd of the dominant class's loop lengths. Its notes say if A is primitive."""
        return self._ask("period", period.period)

    def net_reproductive_rate(self) -> Result:
        """R₀, the spectral radius of F(I − U)⁻¹. Needs survival U and fertility F apart."""
        self._require_split()
        return self._ask("net_reproductive_rate", lifetime.net_reproductive_rate)

    def life_expectancy(self, count_current: bool = True) -> Result:
        """Time steps left to live from each stage: the column sums of (I − U)⁻¹, or one less."""
        self._require_split()
        return self._ask("life_expectancy", lifetime.life_expectancy, count_current)

    def fundamental_matrix(self) -> Result:
        """N = (I − U)⁻¹: the time steps spent in stage i by one that is now in stage j."""
        self._require_split()
        return self._ask("fundamental_matrix", lifetime.fundamental_matrix)

    def sensitivity(self, parameter: str | None = None) -> Result:
        """∂λ/∂p; with no parameter, the matrix of ∂λ/∂a_ij, zeros of A included.

        A name such as "a_21" that is not a parameter means that entry.
        """
        if parameter is None:
            return self._ask("sensitivity", sensitivity.sensitivity_matrix)
        p, arc = self._target(parameter)
        return self._ask("sensitivity", lambda s, _: sensitivity.sensitivity(s, p, arc), p)

    def elasticity(self, parameter: str | None = None) -> Result:
        """(p/λ) ∂λ/∂p; with no parameter, the matrix of them for the entries, which sums to 1."""
        if parameter is None:
            return self._ask("elasticity", sensitivity.elasticity_matrix)
        p, arc = self._target(parameter)
        return self._ask("elasticity", lambda s, _: sensitivity.elasticity(s, p, arc), p)

    def _ask(self, quantity: str, derive: Callable[..., Derivation], *arguments: Any) -> Result:
        matrix = self._matrix
        return self._result(
            quantity, lambda regime: derive(system_in(matrix, regime), *arguments), *arguments
        )

    def _target(self, parameter: object) -> tuple[Symbol, Arc | None]:
        """A parameter; or a name for an entry, and that entry."""
        name = read_name(parameter)
        if name not in self.parameters:
            span = range(self._matrix.size)
            places = {indexed("a", i + 1, j + 1).name: (i, j) for i in span for j in span}
            if arc := {**places, **self._addresses}.get(name):
                entries = self._matrix.entries
                entry = entries.get(arc, S.Zero)
                alone = entry.is_Symbol and sum(a.has(entry) for a in entries.values()) == 1
                return (entry, None) if alone else (Symbol(name), arc)
        return find_parameter(parameter, self._symbols), None

    def _part(self, letter: str, regime: Regime) -> ImmutableMatrix:
        """U, F or C."""
        name = {"U": "survival", "F": "fertility", "C": "clonal"}[letter]
        if self._matrix.parts or letter == "C":
            return dense(self._matrix.parts.get(name, {}), self._matrix.size)
        self._require_split()
        survival, fertility, _ = lifetime.split(system_in(self._matrix, regime))
        return dense(fertility if letter == "F" else survival, self._matrix.size)

    def _overfull(self, survival: Entries) -> list[int]:
        """The stages out of which survival exceeds 1."""
        columns: dict[int, list[Expr]] = {}
        for (_, j), entry in survival.items():
            columns.setdefault(j, []).append(entry)
        gaps = {j + 1: S.One - Add(*column) for j, column in sorted(columns.items())}
        return [stage for stage, gap in gaps.items() if lowest_sign(gap, self._values) == -1]

    def _require_split(self) -> None:
        rest = {arc: a for arc, a in self._matrix.entries.items() if arc[0] > 0}
        if not self._matrix.parts and (stages := self._overfull(rest)):
            raise InputError(
                f"This needs survival and fertility apart. Below row 1, column {stages[0]} adds "
                f"up to more than 1, so row 1 cannot be all the fertility. {lifetime.SPLIT_ADVICE}"
            )

    def _check(self) -> tuple[str, ...]:
        parts = self._matrix.parts
        for part, entries in (parts or {"matrix": self._matrix.entries}).items():
            for arc, entry in entries.items():
                try:
                    sign = lowest_sign(entry, self._values)
                    if sign is None and not entry.is_Symbol:
                        sign = Prover(Region.of(self._domain, entry.free_symbols)).sign(entry, 0)
                    fault = "is negative" if sign == -1 else ""
                except UndefinedError:
                    fault = "has no real, finite value"
                if fault:
                    where = " at these values" if entry.free_symbols & self._values.keys() else ""
                    shown = entry if entry.free_symbols else f"{float(entry):g}"
                    raise InputError(f"{part}, {entry_place(arc)}: {shown} {fault}{where}.")
        if stages := self._overfull(parts.get("survival", {})):
            message = f"Survival out of stage {brief(stages)} is more than 1."
            warnings.warn(message, SympopWarning, stacklevel=6)
            return (message,)
        return ()

    def _substituted(self, substitute: Callable[[Expr], Expr], domain: Domain) -> Self:
        return type(self)(self._matrix.rewritten(substitute, domain), self._about, self._addresses)

    def _statement(self) -> list[Block]:
        matrix, names = self._matrix, Names(self._symbols)
        n, label = matrix.size, names.matrix("A")
        if n > LARGEST_DISPLAYED:
            if all(
                a.name == _address(arc) if a.is_Symbol else False
                for arc, a in matrix.entries.items()
            ):
                text = "A matrix of {} stages. Its non-zero entries are listed as its values."
                return [Paragraph(say(text, n))]
            listed = self._addresses.items()
            if listed and all(matrix.entries.get(arc, 0) in (0, Symbol(x)) for x, arc in listed):
                f, p = Symbol("f_x"), Symbol("P_x")
                text = "A Leslie matrix of {} ages, with fertilities {} and survivals {}."
                return [Paragraph(say(text, n, f, p))]
        rows = [Row((label, self.matrix))]
        if matrix.parts and not self._addresses:
            letters = {"survival": "U", "fertility": "F", "clonal": "C"}
            labels = {part: matrix_symbol(names.stem(letters[part])) for part in matrix.parts}
            rows = [Row((labels[part], dense(a, n))) for part, a in matrix.parts.items()]
            rows.append(Row((label, Add(*labels.values()))))
        return [Equations(rows)]


def _address(arc: Arc) -> str:
    return str(indexed("a", arc[0] + 1, arc[1] + 1).name)
