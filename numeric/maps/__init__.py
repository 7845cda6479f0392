"""Numbers for nonlinear maps: equilibria, stability boundaries and orbits."""
