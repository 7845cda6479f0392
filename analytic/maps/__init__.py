"""Nonlinear maps: equilibria, Jacobians and stability."""
