"""Deciding the sign of an expression over a range of parameters."""
