"""Matrices pasted from R, MATLAB, Python, Mathematica or LaTeX."""
