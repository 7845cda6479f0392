"""Functions that have no short formula. The numeric layer evaluates them."""

import mpmath
from sympy import Basic, Expr, Float, Function, ImmutableMatrix, Integer


class Rounded(Function):
    """A number as it was printed: any value within the second argument of the first."""


class MatrixFunction(Expr):
    """A function of a matrix. A second argument picks one item from a list of results."""

    is_commutative = True

    @property
    def matrix(self) -> ImmutableMatrix:
        return self.args[0]


class SpectralRadius(MatrixFunction):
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


class CharacteristicCoefficient(MatrixFunction):
    """The coefficient of λᵏ in det(λI − A)."""

    def __new__(cls, matrix: ImmutableMatrix, power: int) -> Basic:
        return Expr.__new__(cls, matrix, Integer(power))


class EigenvaluePart(MatrixFunction):
    """By falling modulus, parts 2k and 2k + 1 are the real and imaginary parts of eigenvalue k."""

    def __new__(cls, matrix: ImmutableMatrix, part: int) -> Basic:
        return Expr.__new__(cls, matrix, Integer(part))


class Verdict(MatrixFunction):
    """The sign of the spectral radius minus 1, for any real matrix."""

    def __new__(cls, matrix: ImmutableMatrix) -> Basic:
        return Expr.__new__(cls, matrix)
