"""The gcd test for periodicity, and with it irreducibility and primitivity."""

from sympy import Integer

from analytic.derivation import Derivation, Working, step
from analytic.errors import UndefinedError, brief
from analytic.lifecycle.graph import describe
from analytic.matrices.system import System
from analytic.memo import once
from analytic.notation import gcd
from analytic.program import Program


@once
def period(system: System) -> Derivation:
    """The gcd of the loop lengths of the dominant class.

    It is the number of eigenvalues of modulus λ. A matrix is primitive when it is irreducible
    and has period 1. Dominant classes that tie with different periods leave it undefined.
    """
    cycle, core = system.cycle, system.core
    periods = {cycle.period(stages) for stages in system.regime.dominant}
    if len(periods) > 1:
        raise UndefinedError(
            "The period is undefined, because the dominant classes "
            f"{' and '.join(map(describe, system.regime.dominant))} tie, "
            f"with the periods {brief(sorted(periods))}."
        )
    value, label = Integer(periods.pop()), system.names.symbol("d", "delta")

    def work() -> Working:
        lengths = cycle.loop_lengths(core)
        lingers = any(i == j > 0 and i in core for i, j in cycle.arcs)
        if cycle.is_leslie and core[0] == 0 and not lingers:
            reason = f"Each breeding age closes a loop of that length: {brief(lengths)}."
        else:
            reason = f"The stages {describe(core)} have loops of length {brief(lengths)}."
        formula = gcd(*lengths)
        notes = [reason]
        if value > 1:
            groups = " → ".join(map(describe, cycle.cyclic_classes(core)))
            notes.append(f"The population moves round {value} cyclic classes: {groups}.")
        if pair := cycle.unreachable_pair():
            notes.append(
                f"The matrix is reducible, since no path leads from stage {pair[0] + 1} to stage "
                f"{pair[1] + 1}, and so it is not primitive. This is the period of its "
                "dominant class."
            )
        elif value > 1:
            notes.append(
                "The matrix is irreducible, since every stage leads to every other, but not "
                f"primitive: {value} eigenvalues share the modulus λ."
            )
        else:
            notes.append(
                "The matrix is irreducible, since every stage leads to every other, and with "
                "period 1 it is primitive: every population converges to the stable distribution."
            )
        how = "The period is the greatest common divisor of the loop lengths."
        steps = (step(how, label, formula, value),)
        return Working(formula, steps, notes=(*notes, *system.notes), explicit=lambda: value)

    return Derivation(label, Program((value,)), work, "count")
