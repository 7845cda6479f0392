"""Budgeted algebra: polynomials, and the choice of a short form."""
