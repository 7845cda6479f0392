"""Closed forms and their steps. Everything here is exact."""
