"""The table of quantities, from which the command and the reports know them.

A quantity is a method of the models that have it. This module imports nothing heavy, so that
`sympop --help` is quick.
"""

from __future__ import annotations

from dataclasses import dataclass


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


_GROWTH, _STRUCTURE, _PERTURBATION = "Growth", "Structure and life cycle", "Perturbation"
_MAPS = "Maps"

QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        Quantity("escape", "Escape function", _MAPS),
        Quantity("jacobian", "Jacobian", _MAPS),
        Quantity("equilibria", "Equilibria", _MAPS),
        Quantity("euler_lotka", "Euler–Lotka equation", _GROWTH),
        Quantity("characteristic_polynomial", "Characteristic polynomial", _GROWTH),
        Quantity("growth_rate", "Growth rate", _GROWTH),
        Quantity("intrinsic_rate", "Intrinsic rate of increase", _GROWTH),
        Quantity("net_reproductive_rate", "Net reproductive rate", _GROWTH),
        Quantity("stable_distribution", "Stable distribution", _STRUCTURE),
        Quantity("reproductive_value", "Reproductive value", _STRUCTURE, "[:dot]"),
        Quantity("life_expectancy", "Life expectancy", _STRUCTURE, "[:count_current=false]"),
        Quantity("period", "Period", _STRUCTURE),
        Quantity("sensitivities", "Sensitivities and elasticities", _PERTURBATION),
        Quantity("sensitivity", "Sensitivity", _PERTURBATION, "[:PARAMETER]"),
        Quantity("elasticity", "Elasticity", _PERTURBATION, "[:PARAMETER]"),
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
