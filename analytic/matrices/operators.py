"""Functions of a matrix that have no short formula. The numeric layer evaluates them."""

import mpmath
from sympy import Basic, Expr, Float, ImmutableMatrix, Integer


class _MatrixFunction(Expr):
    is_commutative = True

    @property
    def matrix(self) -> ImmutableMatrix:
        return self.args[0]


class SpectralRadius(_MatrixFunction):
    """The dominant eigenvalue of a non-negative matrix."""

    def __new__(cls, matrix: ImmutableMatrix) -> Basic:
        return Expr.__new__(cls, ImmutableMatrix(matrix))

    def _eval_evalf(self, precision: int) -> Float | None:
        if self.free_symbols:
            return None
        with mpmath.workprec(precision * (self.matrix.rows + 1)):
            numbers = mpmath.matrix(self.matrix.evalf(mpmath.mp.dps).tolist())
            radius = max(map(abs, mpmath.eig(numbers, right=False)))
        return Float(radius, precision=precision)


class CharacteristicCoefficient(_MatrixFunction):
    """The coefficient of λᵏ in det(λI − A)."""

    def __new__(cls, matrix: ImmutableMatrix, power: int) -> Basic:
        return Expr.__new__(cls, matrix, Integer(power))
