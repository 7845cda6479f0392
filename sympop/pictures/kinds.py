"""The table of pictures. This module imports nothing heavy, so that help is quick."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    """`module` draws it, for a model that has one of the methods in `needs`."""

    module: str
    needs: tuple[str, ...]
    usage: str = ""


_MATRIX, _MAP, _INDIVIDUALS = ("loop_elasticities",), ("stability_grid",), ("simulate",)

KINDS = {
    "life_cycle": Kind("life_cycle", _MATRIX, "[:numbers=true]"),
    "projection": Kind("matrices", _MATRIX, "[:START[,STEPS]]"),
    "stable_distribution": Kind("matrices", (*_MATRIX, "to_leslie")),
    "reproductive_value": Kind("matrices", (*_MATRIX, "to_leslie")),
    "sensitivity": Kind("matrices", _MATRIX),
    "elasticity": Kind("matrices", _MATRIX),
    "sensitivity_bars": Kind("growth", ("ranking", "to_leslie")),
    "elasticity_bars": Kind("growth", ("ranking",)),
    "eigenvalues": Kind("growth", (*_MATRIX, *_MAP)),
    "euler_lotka": Kind("growth", ("ranking", "to_leslie")),
    "triangle": Kind("matrices", _MATRIX, "[:MODEL,...]"),
    "ltre": Kind("growth", ("ltre",), ":MODEL,..."),
    "best_size": Kind("growth", ("optimal_size",)),
    "time_series": Kind("maps", (*_MAP, *_INDIVIDUALS), "[:START[,STEPS]]"),
    "phase_plane": Kind("maps", (*_MAP, *_INDIVIDUALS), "[:START[,STEPS]]"),
    "cobweb": Kind("maps", _MAP, "[:START[,STEPS]]"),
    "bifurcation": Kind("maps", _MAP, "[:P[,LOW,HIGH]]"),
    "stability_region": Kind("maps", _MAP, "[:P,Q[,P_LOW,P_HIGH,Q_LOW,Q_HIGH]]"),
    "positions": Kind("individuals", _INDIVIDUALS, "[:STEPS[,SEED]]"),
    "attacks": Kind("individuals", _INDIVIDUALS, "[:STEPS[,SEED]]"),
    "pair_correlation": Kind("individuals", _INDIVIDUALS, "[:STEPS[,SEED]]"),
}


def kinds_for(model: object) -> list[str]:
    return [
        name for name, kind in KINDS.items() if any(hasattr(model, need) for need in kind.needs)
    ]
