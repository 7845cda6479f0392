"""The table of quantities, from which the command and the reports know them.

A quantity is a method of the models that have it. This module imports nothing heavy, so that
`sympop --help` is quick.
"""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Written:
    """A name by which a derivation may call a quantity: of a number, or with a rank of 1 or 2.

    A `loose` name is one that books use for other things too.
    """

    name: str
    rank: int = 0
    arguments: tuple[object, ...] = ()
    loose: bool = False


@dataclass(frozen=True)
class Quantity:
    """`usage` shows its arguments. Those that need some are left out of `all`."""

    name: str
    title: str
    subject: str
    usage: str = ""
    needs_arguments: bool = False
    # Its steps are its proof, and so are always shown.
    is_proof: bool = False
    written: tuple[Written, ...] = ()

    @property
    def spellings(self) -> tuple[Written, ...]:
        """Its usual symbols, and its own name if it has them."""
        return (*self.written, *(replace(w, name=self.name, loose=False) for w in self.written[:1]))


_GROWTH, _STRUCTURE, _PERTURBATION = "Growth", "Structure and life cycle", "Perturbation"
_MAPS = "Maps"

QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("escape", "Escape function", _MAPS),
        Quantity("jacobian", "Jacobian", _MAPS, written=(Written("J", 2),)),
        Quantity("equilibria", "Equilibria", _MAPS),
        Quantity("euler_lotka", "Euler–Lotka equation", _GROWTH),
        Quantity("characteristic_polynomial", "Characteristic polynomial", _GROWTH),
        Quantity("growth_rate", "Growth rate", _GROWTH, written=(Written("lambda_1"),)),
        Quantity("intrinsic_rate", "Intrinsic rate of increase", _GROWTH, written=(Written("r"),)),
        Quantity(
            "net_reproductive_rate", "Net reproductive rate", _GROWTH, written=(Written("R_0"),)
        ),
        Quantity(
            "stable_distribution",
            "Stable distribution",
            _STRUCTURE,
            written=(Written("w", 1), Written("c", 1, loose=True)),
        ),
        Quantity(
            "reproductive_value",
            "Reproductive value",
            _STRUCTURE,
            "[:dot]",
            written=(Written("v", 1),),
        ),
        Quantity(
            "life_expectancy",
            "Life expectancy",
            _STRUCTURE,
            "[:count_current=false]",
            written=(Written("eta", 1),),
        ),
        Quantity(
            "fundamental_matrix", "Fundamental matrix", _STRUCTURE, written=(Written("N", 2),)
        ),
        Quantity("period", "Period", _STRUCTURE, written=(Written("d", loose=True),)),
        Quantity("sensitivities", "Sensitivities and elasticities", _PERTURBATION),
        Quantity(
            "sensitivity",
            "Sensitivity",
            _PERTURBATION,
            "[:PARAMETER]",
            written=(Written("S", 2), Written("s", 2, loose=True)),
        ),
        Quantity(
            "elasticity",
            "Elasticity",
            _PERTURBATION,
            "[:PARAMETER]",
            written=(Written("E", 2), Written("e", 2, loose=True)),
        ),
        Quantity("eigenvalues", "Eigenvalues", _STRUCTURE),
        Quantity("exists", "Existence", _MAPS),
        Quantity("trace", "Trace", _MAPS),
        Quantity("determinant", "Determinant", _MAPS),
        Quantity("stability", "Stability", _MAPS, is_proof=True),
        Quantity("invasion", "Invasion", _MAPS),
        Quantity("bifurcations", "Bifurcations", _MAPS, ":PARAMETER[,LOW,HIGH]", True),
        Quantity("limit", "Limit", _MAPS, ":PARAMETER", True),
    )
}


def by_subject() -> dict[str, list[str]]:
    """Each subject's quantities, as they are typed at the command."""
    subjects: dict[str, list[str]] = {_GROWTH: [], _STRUCTURE: [], _PERTURBATION: []}
    for quantity in QUANTITIES.values():
        typed = quantity.name.replace("_", "-") + quantity.usage
        subjects.setdefault(quantity.subject, []).append(typed)
    return subjects
