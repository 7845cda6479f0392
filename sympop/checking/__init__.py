"""Reading a derivation done by hand, and judging each claim in it."""
